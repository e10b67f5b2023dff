// A test desk whose account also has a wallet on TON.

import { randomBytes } from 'node:crypto';
import { Address, toNano } from '@ton/core';
import { parseEther } from 'viem';
import { beforeEach } from 'vitest';
import { openWallet } from '../../src/main/chains/ton/wallets.ts';
import { createPracticeSigner } from '../../src/main/signers/practice.ts';
import type { TonWalletKind } from '../../src/shared/families/ton.ts';
import { PRACTICE_TON_CHAINS } from '../../src/shared/practice-network.ts';
import { isOurs } from '../../src/shared/transfer-state.ts';
import type { PlanResult, TransferView } from '../../src/shared/views.ts';
import { auditChain, entriesOf, totalOf } from './books.ts';
import { deskForEachTest, STOCK, type TestDesk, usdc } from './desk.ts';
import { type FileRow, row } from './files.ts';
import { type PracticeTon, tonOf } from './practice-ton.ts';
import type { Meddler, TestProxy } from './proxy.ts';

export type TonDesk = TestDesk & ReturnType<typeof tonSideOf>;

export function tonDeskForEachTest(protocols?: string[]): TonDesk {
  const desk = deskForEachTest({ ton: true, protocols }) as TonDesk;

  beforeEach(async () => {
    Object.assign(desk, tonSideOf(desk));
    await desk.practice
      .client('tac')
      .setBalance({ address: desk.account, value: parseEther('100') });
    await desk.switchWallet('v5r1');

    const block = await desk.practice.client('tac').getBlockNumber();
    const opening = { account: desk.account, block, wholeTokens: '0' };
    desk.audits.push(
      (transfers) => auditChain(desk.practice, 'tac', transfers, opening),
      (transfers) => auditTon(desk, transfers),
    );
    return () => desk.ton.hold(false);
  });
  return desk;
}

/** Each balance takes a run of the emulator, so of a large batch only the first few are read. */
async function auditTon(desk: TonDesk, transfers: TransferView[]): Promise<string[]> {
  if (transfers.some(({ status }) => status === 'sending' || status === 'in_flight')) return [];

  const entries = transfers
    .filter(isOurs)
    .flatMap(entriesOf)
    .filter(({ chain, token }) => chain === 'ton' && token === 'USDT');
  const faults: string[] = [];

  for (const holder of [...new Set(entries.map((entry) => entry.holder))].slice(0, 5)) {
    const said = totalOf(entries, { holder });
    const shown = (await desk.ton.jettonBalance(holder)) - (desk.given.get(holder) ?? 0n);
    if (said !== shown) faults.push(`The books give ${holder} ${said} of USDT, and TON ${shown}.`);
  }
  return faults;
}

function tonSideOf(desk: TestDesk) {
  const chain = tonOf(desk.practice);
  const given = new Map<string, bigint>();
  const ton: PracticeTon = {
    ...chain,
    give(to, gift) {
      const holder = `${Address.parse(`${to}`)}`;
      given.set(holder, (given.get(holder) ?? 0n) + (gift.usdt ?? 0n));
      return chain.give(to, gift);
    },
  };
  const { config } = desk.practice;
  let wallet = '';

  return {
    ton,
    /** The USDT that this test has given each address. */
    given,
    wallet: () => wallet,

    /** Gives the account a stocked wallet of this kind, which is not yet deployed. */
    async switchWallet(kind: TonWalletKind): Promise<void> {
      const { publicKey } = createPracticeSigner(desk.role).ton!;
      wallet = `${(await openWallet(kind, publicKey, PRACTICE_TON_CHAINS.ton.id)).address}`;

      desk.configure(({ accounts }) => {
        accounts[desk.role].ton = { address: wallet, wallet: kind };
      });
      await ton.give(wallet, { ton: toNano('1000'), usdt: usdc(STOCK) });
    },

    spentOnTon: async () => usdc(STOCK) - (await ton.jettonBalance(wallet)),

    /** For rows whose cells hold lists. */
    planJson: (transfers: object[]): Promise<PlanResult> =>
      desk.api.batches.plan({
        name: 'payouts.json',
        text: JSON.stringify({ transfers }),
        options: {},
      }),

    async proxyTon(meddle?: Meddler): Promise<TestProxy> {
      const target = new URL(config.chains.ton!.rpc[0]!);
      const proxy = await desk.proxyFor(target.href, meddle);
      desk.configure(({ chains }) => {
        chains.ton.rpc = [proxy.url + target.pathname];
      });
      return proxy;
    },

    async proxySequencers(meddle?: Meddler): Promise<TestProxy[]> {
      const proxies = await Promise.all(
        config.rails.tac!.sequencers.map((url) => desk.proxyFor(url, meddle)),
      );
      desk.configure(({ rails }) => {
        rails.tac.sequencers = proxies.map(({ url }) => url);
      });
      return proxies;
    },
  };
}

export function newTonAddress(): string {
  return `${new Address(0, randomBytes(32))}`;
}

/** 100 USDT from TON to a new recipient on TAC, unless told otherwise. */
export function toTac(changes: Record<string, string> = {}): FileRow {
  return row({ token: 'USDT', from_chain: 'ton', chain: 'tac', ...changes });
}

export function toTon(changes: Record<string, string> = {}): FileRow {
  return toTac({ recipient: newTonAddress(), chain: 'ton', ...changes });
}
