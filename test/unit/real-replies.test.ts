// Replies of the real services, through each rail's own parser and verifier. Recordings are read from
// WAYBILL_FIXTURES. The other inputs are written here, with the shape and the figures of real ones.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Address, concat, getAddress, type Hex, pad, toHex, zeroAddress } from 'viem';
import { signMessage } from 'viem/accounts';
import { describe, expect, onTestFinished, test } from 'vitest';
import { MAINNET } from '../../src/main/desk/presets/mainnet.ts';
import { TESTNET } from '../../src/main/desk/presets/testnet.ts';
import { parseConfig } from '../../src/main/hosts/storage/config-text.ts';
import { hashOrder, type Order } from '../../src/main/practice/relay/order.ts';
import { checkSwap } from '../../src/main/rails/across/check.ts';
import { encodeDeposit } from '../../src/main/rails/across/deposit.ts';
import { SWAP } from '../../src/main/rails/across/service.ts';
import { settingsFor as acrossSettings } from '../../src/main/rails/across/settings.ts';
import { checkOrder } from '../../src/main/rails/oif/check.ts';
import { settingsFor as oifSettings } from '../../src/main/rails/oif/settings.ts';
import { changedInTransactions } from '../../src/main/rails/relay/deposit.ts';
import { changedInOrder, signedOrderSchema } from '../../src/main/rails/relay/order.ts';
import { relay } from '../../src/main/rails/relay/rail.ts';
import { quoteSchema } from '../../src/main/rails/relay/service.ts';
import { settingsFor as relaySettings } from '../../src/main/rails/relay/settings.ts';
import { profilesOf } from '../../src/main/rails/tac/sequencer.ts';
import { practiceKey } from '../../src/main/signers/practice.ts';
import { refundWords } from '../../src/shared/comparison.ts';
import type { Config } from '../../src/shared/config.ts';
import { orRefuse } from '../../src/shared/parsed.ts';
import { THIEF } from '../../src/shared/practice-network.ts';
import type { Asset } from '../../src/shared/transfer.ts';
import { FIXTURES } from '../support/openapi.ts';
import { addressOf } from '../support/practice.ts';
import { startProxy } from '../support/proxy.ts';

const [mainnet, testnet] = [parseConfig(MAINNET), parseConfig(TESTNET)];

const recorded = (name: string): string =>
  readFileSync(join(FIXTURES!, 'recorded', name), 'utf8').trim();

function usdcOn({ chains }: Config, chain: string): Asset<'evm'> {
  const { id: chainId, tokens } = chains[chain]!;
  return { chain, chainId, token: 'USDC', ...tokens.USDC! } as Asset<'evm'>;
}

describe.runIf(FIXTURES)("Relay's recorded quote to a third party", () => {
  const QUOTED_AT = 1_790_347_296;

  function replay() {
    const reply = JSON.parse(recorded('relay-quote-arbitrum-ethereum-20260925.excerpt.json'));
    const { steps, protocol } = quoteSchema.parse(reply);
    const request = {
      account: getAddress(reply.details.sender),
      recipient: getAddress(reply.details.recipient),
      from: usdcOn(mainnet, 'arbitrum'),
      to: usdcOn(mainnet, 'ethereum'),
      amount: 94_065n,
    };
    const settings = orRefuse(relaySettings(mainnet, 'arbitrum', 'ethereum'));
    const signed = protocol!.v2!;
    const changed = (asked = request) => changedInOrder(signed, asked, settings, QUOTED_AT);
    return { steps, signed, request, settings, changed };
  }

  test('passes on the addresses that init writes, and review says whom its refunds pay', async () => {
    const { steps, signed, request, settings, changed } = replay();
    const transactions = steps.flatMap((step) =>
      step.kind === 'transaction' ? step.items.map(({ data }) => data) : [],
    );
    const deposit = {
      ...{ chainId: 42_161, depository: settings.origin.depository, account: request.account },
      ...{ token: request.from.address, amount: 500_000n, id: signed.orderId },
    };

    expect(await changed()).toBeNull();
    expect(changedInTransactions(transactions, deposit)).toBeNull();

    const order = { data: signed.orderData, seconds: 4, permit: null };
    const words = () => refundWords(relay.terms({ ...request, order } as any));
    expect(words()).toBe('Returns by itself on arbitrum, or goes to the recipient on ethereum');

    // Release 0.1.0 stored only orders whose refunds both pay the account.
    signed.orderData.inputs[0]!.refunds[1]!.recipient = request.account;
    expect(words()).toBe('Returns by itself on arbitrum or ethereum');
  });

  test.each<[string, (refunds: { recipient: Address }[], recipient: Address) => unknown]>([
    ["the origin's refund pays the recipient", ([origin], to) => (origin!.recipient = to)],
    ["the destination's pays a stranger", ([, there]) => (there!.recipient = THIEF)],
    ['it has no refund on the origin', (refunds) => refunds.shift()],
  ])('is refused if %s', async (_, change) => {
    const { signed, request, changed } = replay();
    change(signed.orderData.inputs[0]!.refunds, request.recipient);
    expect(await changed()).toBe('refund address');
  });

  test('is refused for one unit more than its floor', async () => {
    const { request, changed } = replay();
    expect(await changed({ ...request, amount: 94_066n })).toBe('amount');
  });
});

test('a Relay order that would refund ETH on the destination passes, as one that cannot be checked in full', async () => {
  // An exact-output order from Relay's testnet, of 2026-11-14, had this shape.
  const [account, solver] = [addressOf('payer'), addressOf('solver')];
  const [from, to] = [usdcOn(testnet, 'base-sepolia'), usdcOn(testnet, 'sepolia')];
  const request = { account, recipient: account, from, to, amount: 1_000_000n };
  const settings = { ...orRefuse(relaySettings(testnet, from.chain, to.chain)), solver };
  const now = 1_800_000_000;
  const terms = { deadline: now + 604_800, extraData: '0x' as const };

  async function verified(refunded: [origin: Address, destination: Address]) {
    const payment = { chainId: from.chain, currency: from.address, amount: '1020000', weight: '1' };
    const refunds = [from, to].map(({ chain: chainId }, end) => ({
      ...{ chainId, recipient: account, currency: refunded[end]!, minimumAmount: '0', ...terms },
    }));
    const paid = {
      recipient: account,
      currency: to.address,
      minimumAmount: '1000000',
      expectedAmount: '1000000',
    };
    const orderData: Order = {
      ...{ version: 'v1', solverChainId: from.chain, solver, salt: pad('0x01'), fees: [] },
      inputs: [{ payment, refunds }],
      output: { chainId: to.chain, payments: [paid], calls: [], ...terms },
    };
    const orderId = hashOrder(orderData);
    const orderSignature = await signMessage({
      message: { raw: orderId },
      privateKey: practiceKey('solver'),
    });

    const signed = signedOrderSchema.parse({ orderId, orderData, orderSignature });
    const plan: any = { ...request, order: { data: signed.orderData, permit: null } };
    return (await changedInOrder(signed, request, settings, now)) ?? relay.terms(plan).unverified;
  }

  expect(await verified([from.address, to.address])).toEqual([]);
  expect(await verified([from.address, zeroAddress])).toEqual([
    'a refund in another token than USDC on sepolia',
  ]);
  expect(await verified([zeroAddress, to.address])).toBe('refund chain or token');
});

test.runIf(FIXTURES)(
  "Across's recorded deposit passes, and only its exclusivity is changed",
  () => {
    const data = recorded('across-deposit-optimism-polygon-20260330.hex');
    const settings = orRefuse(acrossSettings(mainnet, 'optimism', 'polygon'));
    const time = 1_774_891_000;
    // The buffers are those of Across's deployed pools.
    const rules = {
      ...settings,
      time,
      now: time,
      quoteSeconds: 3_600,
      latestDeadline: time + 21_600,
    };
    const request = {
      account: getAddress('0xa4d353bbc130cbef1811f27ac70989f9d568ceab'),
      recipient: getAddress('0x0e3ca7fd040144900adaa5f9b8917f3933a4f5e9'),
      from: usdcOn(mainnet, 'optimism'),
      to: usdcOn(mainnet, 'polygon'),
      amount: 1_000_000n,
    };
    // Only the calldata was recorded.
    const swap = SWAP.parse({
      checks: { allowance: { spender: settings.pool } },
      ...{ inputAmount: '1005000', minOutputAmount: '1002777', expectedFillTime: 2 },
      swapTx: { chainId: 10, to: settings.pool, data },
    });

    const { deposit, suffix, payout } = orRefuse(checkSwap(swap, request, rules));
    expect(deposit.exclusivityParameter).toBe(time + 5);

    const quoted = encodeDeposit({ ...deposit, exclusivityParameter: 5 });
    expect([concat([quoted, suffix]), payout]).toEqual([data, 1_002_777n]);
    expect(checkSwap(swap, { ...request, recipient: THIEF }, rules)).toEqual({
      error: expect.stringContaining('another recipient'),
    });
  },
);

test("an order on the terms of LI.FI's testnet passes on the addresses that init writes", () => {
  // The contracts and times are those of order 0x98441c44…2bb3, of 2026-09-28.
  const oracle = '0xa70fe63dd97e8e0cb37241ed231fcbca87e99b72';
  const inputSettler = '0x00fc00edbe7c003b006f870068c548940000223e';
  const outputSettler = '0x75220b7600c300005038432a0000f308e0000068';
  const now = 1_800_000_000;
  const context: Hex = concat(['0xe0', pad(addressOf('solver')), toHex(now + 300, { size: 4 })]);

  const [account, recipient] = [addressOf('payer'), addressOf('payee')];
  const [from, to] = [usdcOn(testnet, 'sepolia'), usdcOn(testnet, 'base-sepolia')];
  const output = {
    ...{ oracle: pad(oracle), settler: pad(outputSettler), chainId: 84_532n, context },
    ...{ token: pad(to.address), amount: 990_000n, recipient: pad(recipient) },
    callbackData: '0x' as const,
  };
  const order = {
    ...{ user: account, nonce: 1n, originChainId: 11_155_111n, inputOracle: getAddress(oracle) },
    ...{ fillDeadline: now + 600, expires: now + 172_800, outputs: [output] },
    inputs: [[BigInt(from.address), 1_000_000n] as const],
  };

  const checked = checkOrder(
    { order, spenders: [inputSettler], target: { chainId: from.chainId, address: inputSettler } },
    { account, recipient, from, to, amount: 990_000n },
    orRefuse(oifSettings(testnet, 'lifi', 'sepolia', 'base-sepolia')),
    now,
  );
  expect(checked).toEqual({ value: order });
});

test("a failed stage of TAC gives its reason in any form that Blockscout's client takes", async () => {
  const empty = { content: '', errorName: '', internalBytesError: '', internalMsg: '' };
  const notes = {
    text: 'insufficient executor fee',
    content: { ...empty, content: 'insufficient executor fee' },
    inner: { ...empty, internalMsg: 'insufficient executor fee' },
  };
  const profiles = Object.entries(notes).map(([id, note]) => {
    const stageData = { success: false, timestamp: 1_800_000_000, transactions: null, note };
    return [id, { operationType: 'PENDING', executedInTAC: { exists: true, stageData } }];
  });
  const sequencer = await startProxy('', () => ({ response: Object.fromEntries(profiles) }));
  onTestFinished(sequencer.close);

  const read = await profilesOf([sequencer.url], Object.keys(notes));
  expect([...read.values()].map(({ executedInTAC }) => executedInTAC?.note)).toEqual(
    profiles.map(() => 'insufficient executor fee'),
  );
});
