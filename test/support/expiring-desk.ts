// A test desk whose account also has addresses on Tron and Solana.

import { beforeEach } from 'vitest';
import { hasLitesvm, NO_SOLANA } from '../../src/main/practice/solana/package.ts';
import type { ExpiringFamily } from '../../src/shared/families/family.ts';
import { isOurs } from '../../src/shared/transfer-state.ts';
import type { TransferView } from '../../src/shared/views.ts';
import { entriesOf, totalOf } from './books.ts';
import { deskForEachTest, STOCK, type TestDesk, usdc } from './desk.ts';
import { type FileRow, row } from './files.ts';
import { connectSolana, type PracticeSolana } from './practice-solana.ts';
import { connectTron, type PracticeTron } from './practice-tron.ts';
import type { Meddler, TestProxy } from './proxy.ts';

export const EXPIRING: ExpiringFamily[] = ['tron', 'solana'];

/** Past the life of a signature on either chain. */
export const PAST_EXPIRY = 400;

const PROFILES = {
  tron: { connect: connectTron, token: 'USDT', wholeCoins: 100_000, broadcast: /broadcasthex/ },
  solana: { connect: connectSolana, token: 'USDC', wholeCoins: 100, broadcast: /sendTransaction/ },
};

type Side = ReturnType<typeof sideOf>;

export type ExpiringSides = { tron: PracticeTron & Side; solana: PracticeSolana & Side };
export type ExpiringDesk = TestDesk & ExpiringSides;

export function expiringDeskForEachTest(families = EXPIRING, protocols = ['eco']): ExpiringDesk {
  return withExpiringChains(deskForEachTest({ protocols: [...protocols, ...families] }), families);
}

/** The desk's network must run these chains. */
export function withExpiringChains<T extends TestDesk>(
  desk: T,
  families = EXPIRING,
): T & ExpiringSides {
  beforeEach(async ({ skip }) => {
    skip(families.includes('solana') && !hasLitesvm(), NO_SOLANA);

    const sides = families.map((family) => ({
      ...PROFILES[family].connect(desk.practice),
      ...sideOf(desk, family),
    }));

    for (const side of sides) {
      await side.stock(desk.role, Number(STOCK), PROFILES[side.chain].wholeCoins);
      await side.finalize();

      Object.assign(desk, { [side.chain]: side });
      desk.configure(({ accounts }) => {
        accounts[desk.role][side.chain] = { address: side.account };
      });
      desk.audits.push(side.audit);
    }

    return async () => {
      for (const side of sides) await side.dropQueue().then(() => side.hold(false));
    };
  });
  return desk as T & ExpiringSides;
}

function sideOf(desk: TestDesk, chain: ExpiringFamily) {
  const { connect, token, broadcast } = PROFILES[chain];
  const node = connect(desk.practice);
  const account: string = node.addressOf(desk.role);
  let paidByOthers = 0n;

  const spent = async (): Promise<bigint> => usdc(STOCK) - (await node.balance(account));

  return {
    chain,
    token,
    account,
    /** How much of the token has left the account since the test began. */
    spent,

    /** 100 of the token to a new recipient on the same chain, unless told otherwise. */
    row: (changes: Record<string, string> = {}): FileRow =>
      row({ recipient: node.newAddress(), token, chain, from_chain: chain, ...changes }),

    received: (rows: FileRow[]) =>
      Promise.all(rows.map(({ recipient }) => node.balance(recipient))),

    /** Another wallet with the account's key pays. */
    async payElsewhere(to: string, amount: bigint): Promise<string> {
      paidByOthers += amount;
      return node.payAs(desk.role, to, amount);
    },

    /** Whether a request to the node carries signed bytes. */
    isBroadcast: (request: any, path: string): boolean => broadcast.test(request?.method ?? path),

    async proxy(meddle?: Meddler): Promise<TestProxy> {
      const proxy = await desk.proxyFor(node.url, meddle);
      desk.configure(({ chains }) => {
        chains[chain].rpc = [proxy.url];
      });
      return proxy;
    },

    async audit(transfers: TransferView[]): Promise<string[]> {
      if (
        transfers.some(({ status }) => ['sending', 'in_flight', 'refund_pending'].includes(status))
      )
        return [];

      const entries = transfers.filter((each) => isOurs(each) && !each.found).flatMap(entriesOf);
      const said = -totalOf(entries, { chain, token, holder: account });
      const shown = (await spent()) - paidByOthers;
      return said === shown
        ? []
        : [`The books have ${said} leave on ${chain}, and the chain ${shown}.`];
    },
  };
}
