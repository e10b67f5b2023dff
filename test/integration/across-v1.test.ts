// What Across's v1 API needs beyond the rail suite.
import { type Hex, maxUint256, toEventSelector, toFunctionSelector } from 'viem';
import { expect, test } from 'vitest';
import { ADAPTER_ABI, STORED } from '../../src/main/rails/across/v1/order.ts';
import { THIEF } from '../../src/shared/practice-network.ts';
import { deskForEachTest, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import type { Meddler } from '../support/proxy.ts';

const desk = deskForEachTest({ protocols: ['across'] });

const onAcross = (changes: Record<string, string> = {}) => row({ rail: 'across', ...changes });
const setAcross = (settings: object) =>
  desk.configure(({ rails }) => Object.assign(rails.across, settings));

async function meddleWith(meddle: Meddler): Promise<void> {
  setAcross({ v1Api: (await desk.proxyService('across', meddle)).url });
}

test.beforeEach(() => setAcross({ apiVersion: 'v1' }));

test("the adapter's call and event are those that integrators report from Base", () => {
  expect([toFunctionSelector(ADAPTER_ABI[0]), toEventSelector(STORED)]).toEqual([
    '0x1e04ce08',
    '0x5d48f46b5dc16d228768bab74bb2e371f21c82004e9fadc08ce039cfe89304c5',
  ]);
});

test("every quote bounds the fee by the desk's cap, and asks for an exact approval", async () => {
  const asked: any[] = [];
  await meddleWith((body, forward) => {
    asked.push(body);
    return forward();
  });

  for (const amount of ['1000', '10', '0.2']) await desk.plan([onAcross({ amount })]);
  expect(asked.map(({ maxFee }) => maxFee)).toEqual([{ bps: 100 }, { bps: 500 }, { bps: 5_000 }]);
  for (const { authorizationPolicy } of asked)
    expect(authorizationPolicy).toEqual({ allowedTypes: ['approval'], approvalAmount: 'exact' });

  desk.configure((config) => Object.assign(config, { fees: { maxBps: 1 } }));
  expect((await desk.plan([onAcross()])).errors[0]!.message).toMatch(/amount_out_of_range/);
});

test('a quote whose funding differs from its terms is not planned', async () => {
  const word = (value: Hex | bigint) => BigInt(value).toString(16).padStart(64, '0');
  const setArgument = (index: number, value: Hex | bigint) => (quote: any) => {
    const call = quote.nextActions.at(-1);
    const at = 10 + 64 * index;
    call.data = call.data.slice(0, at) + word(value) + call.data.slice(at + 64);
  };
  const cases: [RegExp, (quote: any) => unknown][] = [
    [/another order id/, setArgument(0, 1n)],
    [/another input token/, setArgument(1, THIEF)],
    [/another input amount/, setArgument(2, usdc('100.5'))],
    [/not a plain deposit/, ({ nextActions }) => (nextActions.at(-1).data += '00')],
    [/another native value/, ({ nextActions }) => (nextActions.at(-1).value = '1')],
    [/another amount to approve/, ({ nextActions }) => (nextActions[0].amount = `${maxUint256}`)],
    [
      /more than an approval/,
      ({ nextActions }) => nextActions.unshift({ kind: 'sign_typed_data' }),
    ],
    [/more than an approval/, ({ nextActions }) => nextActions.push(nextActions.at(-1))],
    [/never be refunded/, ({ refundPolicy }) => (refundPolicy.supported = false)],
  ];

  let change: (quote: any) => unknown;
  await meddleWith(async (_, forward) => {
    const quote = await forward();
    change(quote);
    return quote;
  });

  for (const [reason, each] of cases) {
    change = each;
    expect((await desk.plan([onAcross()])).errors[0]?.message).toMatch(reason);
  }
});

test('an order id that is quoted twice is funded once', async () => {
  let first: unknown;
  await meddleWith((_, forward) => (first ??= forward()));
  const twin = onAcross();

  const { errors } = await desk.plan([twin, twin]);
  expect(errors.map(({ message }) => message)).toEqual([expect.stringMatching(/has been used/)]);
});

test('it is off on mainnet until what it cannot check is allowed', async () => {
  desk.configure((config) => {
    config.network = 'mainnet';
    config.accounts = { [desk.role]: { address: desk.account, signer: { kind: 'watch' } } };
  });
  const offered = async () => (await desk.api.compose.compare({ cells: onAcross() })).quotes[0]!;
  expect((await offered()).reason).toMatch(/off on mainnet until rails.across.allowUnverified/);

  setAcross({ allowUnverified: true });
  expect((await offered()).offer).toMatchObject({
    floor: { amount: usdc('100') },
    unverified: expect.arrayContaining(['the recipient']),
  });
});

test("a payment that Across names counts only if it is new, and the recipient's", async () => {
  const file = [onAcross({ reference: 'first' })];
  const [earlier] = await desk.pay(file);
  await desk.practice.controls.advance(1);
  await desk.practice.controls.setSolver('off');
  const transfers = await desk.pay([{ ...file[0]!, reference: 'again' }, onAcross()], 'in_flight');

  const txnRef = earlier!.stages.find(({ name }) => name === 'delivered')!.tx;
  await meddleWith(async (_, forward) => {
    const list: any = await forward();
    for (const each of list.transfers) {
      each.status.state = 'completed';
      each.transactions.push({ type: 'fill', transaction: { txnRef } });
    }
    return list;
  });

  const unpaid = { status: 'in_flight', summary: expect.stringMatching(/shows no payment/) };
  expect(await desk.poll(transfers)).toMatchObject([unpaid, unpaid]);
});

test('a transfer keeps the API that quoted it when the home changes to the other', async () => {
  await desk.practice.controls.setSolver('off');
  const file = [onAcross(), onAcross()];
  const stored = await desk.pay([file[0]!], 'in_flight');
  setAcross({ apiVersion: undefined });
  const pooled = await desk.pay([file[1]!], 'in_flight');
  expect(await desk.order(stored[0]!)).toHaveProperty('witness');
  expect(await desk.order(pooled[0]!)).toHaveProperty('deposit');

  await desk.practice.controls.setSolver('normal');
  await desk.until([...stored, ...pooled], 'delivered');
  expect(await desk.received(file)).toEqual([usdc('100'), usdc('100')]);
});
