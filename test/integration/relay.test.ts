// Relay's own traps. What it shares with every rail is in rails.test.ts.

import { concat, encodeFunctionData, erc20Abi, type Hex, maxUint256, parseAbi } from 'viem';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { PERMIT2 } from '../../src/main/chains/evm/permits.ts';
import { THIEF, UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { codesOf, deskForEachTest, usdc } from '../support/desk.ts';
import { type FileRow, row } from '../support/files.ts';
import { noticeOfEnd } from '../support/notices.ts';
import { RawReply } from '../support/proxy.ts';
import { diagnosed } from '../support/support.ts';

const desk = deskForEachTest({ protocols: ['relay'] });
const on = (changes: Record<string, string> = {}): FileRow => row({ rail: 'relay', ...changes });

/** Past the time in which Relay may fill an order. */
const PAST_FILL = 1_900;

// A practice home has a key of its own, unless the variable is set and empty.
beforeEach(() => {
  vi.stubEnv('WAYBILL_RELAY_API_KEY', '');
});

afterEach(() => {
  vi.unstubAllEnvs();
});

/** Sends as the desk's own account, behind its back. */
async function sendAsAccount(chain: 'ethereum' | 'arbitrum', to: Hex, data: Hex): Promise<Hex> {
  const client = desk.practice.client(chain);
  await client.impersonateAccount({ address: desk.account });
  const hash = await client.sendUnsignedTransaction({ from: desk.account, to, data });
  await client.waitForTransactionReceipt({ hash });
  return hash;
}

/** Has each quote changed, and gives what planning then says. */
async function tampering(file: FileRow[]) {
  const service = await desk.proxyService('relay');

  return async (change: (quote: any) => unknown) => {
    service.meddle = async (_, forward) => {
      const quote = await forward();
      change(quote);
      return quote;
    };
    const { errors, warnings } = await desk.plan(file);
    return [...errors, ...warnings].map(({ message }) => message).join(' ');
  };
}

test('a quote is refused unless its id, its signature and its deposit all fit its order', async () => {
  const planWith = await tampering([on()]);
  const depositOf = (quote: any) => quote.steps[1].items[0].data;

  const wholeAllowance = (quote: any) =>
    encodeFunctionData({
      abi: parseAbi(['function depositErc20(address, address, bytes32)']),
      args: [desk.account, desk.practice.token('base', 'USDC'), quote.protocol.v2.orderId],
    });
  const changes: [RegExp, (quote: any) => unknown][] = [
    [/whole allowance/, (quote) => (depositOf(quote).data = wholeAllowance(quote))],
    [/order id/, (quote) => (quote.protocol.v2.orderData.salt = '1')],
    [
      /order id/,
      (quote) => (depositOf(quote).data = `${depositOf(quote).data.slice(0, -8)}00000000`),
    ],
    [/solver's signature/, (quote) => (quote.protocol.v2.orderSignature = '0x1234')],
    [/no order/, (quote) => (quote.protocol = undefined)],
  ];
  for (const [refusal, change] of changes) expect(await planWith(change)).toMatch(refusal);

  const quotes: unknown[] = [];
  const alike = on({ reference: 'first' });
  const planBoth = await tampering([alike, { ...alike, reference: 'second' }]);
  expect(await planBoth((quote) => quotes.push(quote) && Object.assign(quote, quotes[0]))).toMatch(
    /repeats an id/,
  );
});

test('a Permit2 message is signed only if its calls deposit the money for the order', async () => {
  const data = encodeFunctionData({
    abi: erc20Abi,
    functionName: 'approve',
    args: [PERMIT2, maxUint256],
  });
  await sendAsAccount('ethereum', desk.practice.token('ethereum', 'USDT'), data);
  desk.configure(({ accounts }) => {
    accounts[desk.role].permits = true;
  });

  const file = [on({ from_chain: 'ethereum', from_token: 'USDT' })];
  const planned = await desk.plan([on({ from_chain: 'ethereum', from_token: 'USDT' }), on()]);
  // EIP-3009's nonce hides the calls, so that row alone is unverified.
  expect(planned.warnings.filter(({ code }) => code === 'unverified')).toHaveLength(1);
  await desk.api.history.acknowledge({ chain: 'ethereum', account: desk.account });
  await desk.until(await desk.approve(await desk.plan(file)), 'delivered');
  expect([await desk.received(file), await desk.nonce('ethereum')]).toEqual([[usdc('100')], 1]);

  const planWith = await tampering([on({ from_chain: 'ethereum', from_token: 'USDT' })]);
  const callsOf = (quote: any) => quote.steps[0].items[0].data.sign.value.witness.call3Values;
  const stray = { target: THIEF, allowFailure: false, value: 0, callData: '0x' };

  expect(await planWith((quote) => (callsOf(quote)[0] = stray))).toMatch(/none must deposit/);
  expect(await planWith((quote) => (callsOf(quote)[0].allowFailure = true))).toMatch(/none must/);
  expect(await planWith((quote) => callsOf(quote).unshift(stray))).toMatch(
    /cannot check the calls/,
  );

  await desk.practice.controls.setService('relay', { mode: 'lie', about: 'target' });
  expect(await planWith(() => {})).toMatch(/another target/);
});

test("another order's fill, or a token refund, is not taken on Relay's word", async () => {
  desk.skipAudit("The account plays Relay's solver, and pays with its own money.");
  const file = [on()];
  const [paid] = await desk.pay(file);
  await desk.practice.controls.setSolver('off');
  const transfers = await desk.pay([{ ...file[0]!, reference: 'second' }], 'in_flight', {
    again: true,
  });
  const service = await desk.proxyService('relay');

  const lookWhen = async (status: string, ...txHashes: unknown[]) => {
    service.meddle = (body, forward) => (body ? forward() : { status, txHashes });
    return (await desk.poll(transfers))[0]!;
  };
  const pay = (to: Hex, amount: bigint): Promise<Hex> => {
    const data = encodeFunctionData({
      abi: erc20Abi,
      functionName: 'transfer',
      args: [to, amount],
    });
    const token = desk.practice.token('arbitrum', 'USDC');
    return sendAsAccount('arbitrum', token, concat([data, transfers[0]!.orderId as Hex]));
  };

  const short = await pay(file[0]!.recipient, usdc('99.999999'));
  const refund = await pay(desk.account, 1n);
  const claims = [
    ['success', short, /paid only 99.999999/],
    ['refund', refund, /paid only 0.000001/],
    ['success', paid!.stages.at(-1)!.tx, /not for this order/],
  ] as const;
  for (const [status, tx, summary] of claims) {
    expect(await lookWhen(status, tx)).toMatchObject({
      status: 'attention',
      summary: expect.stringMatching(summary),
      canResend: false,
    });
  }
  expect(await lookWhen('success')).toMatchObject({ status: 'in_flight' });
  expect(await lookWhen('failure')).toMatchObject({ status: 'attention', canResend: false });

  expect(await lookWhen('fallback')).toMatchObject({
    status: 'refund_pending',
    summary: expect.stringMatching(/back to the account, or to the recipient on arbitrum/),
  });

  expect(await lookWhen('unknown')).toMatchObject({ status: 'in_flight', stale: false });
  expect(service.heads.at(-1)!.path).toBe('/transactions/index');
  expect(service.requests.at(-1)).toMatchObject({
    chainId: '7310002',
    txHash: transfers[0]!.originTx,
  });

  // An order that release 0.1.0 stored refunds the account on the destination.
  expect(await lookWhen('refund', await pay(desk.account, usdc('100.08')))).toMatchObject({
    status: 'refunded',
    summary: expect.stringContaining('is back in the account on arbitrum'),
    books: { returned: usdc('100.08'), delivered: 0n },
  });
});

test('with a key it pages through statuses, and a refund may land on the destination or need a person', async () => {
  vi.stubEnv('WAYBILL_RELAY_API_KEY', 'a key');
  const unserved = { recipient: UNSERVED_RECIPIENT };
  const service = await desk.proxyService('relay');

  const transfers = await desk.pay(
    [
      on({ ...unserved, token: 'DAI', from_chain: 'base', from_token: 'USDC' }),
      on(unserved),
      on({ ...unserved, amount: '0.01' }),
    ],
    'in_flight',
  );
  expect(service.requests[0]).toMatchObject({ refundTo: desk.account, slippageTolerance: '0' });

  // A page may be shorter than was asked for.
  service.meddle = async () => {
    const url = new URL(service.heads.at(-1)!.path, desk.practice.config.rails.relay!.api);
    url.searchParams.set('limit', '2');
    return (await fetch(url, { headers: { 'x-api-key': 'a key' } })).json();
  };
  await desk.practice.block('base', desk.account);
  await desk.practice.block('arbitrum', UNSERVED_RECIPIENT);
  await desk.practice.controls.advance(PAST_FILL);

  const ended = await desk.until(transfers, ({ summary }) => !summary.includes('to deliver on'));
  expect(ended.map(({ status, summary }) => `${status}: ${summary}`)).toEqual([
    expect.stringMatching(
      /^refunded: .*TTL_EXPIRED.* 100.08 DAI went to the recipient on arbitrum/,
    ),
    expect.stringMatching(/^attention: Relay cannot refund it by itself/),
    expect.stringMatching(/^attention: .*AMOUNT_TOO_LOW_TO_REFUND/),
  ]);
  expect(await desk.spent('arbitrum', 'DAI')).toBe(0n);

  service.heads.length = 0;
  await desk.poll(transfers);
  expect(service.heads.map(({ path }) => path.split('?')[0])).toEqual([
    '/requests/v3',
    '/requests/v3',
  ]);
});

test('a refund on the destination is with the recipient, is booked so, and is never sent again', async () => {
  await desk.practice.controls.setSolver('off');
  const file = [on({ reference: 'whole' }), on({ reference: 'short', amount: '5' })];
  const planned = await desk.plan(file);
  expect(planned.warnings.filter(({ code }) => code === 'refund_elsewhere')).toMatchObject([
    { message: expect.stringMatching(/on arbitrum, and there it goes to the recipient/) },
  ]);
  const transfers = await desk.until(await desk.approve(planned), 'in_flight');

  // The origin's refund cannot be paid, so Relay falls back on the destination's.
  await desk.practice.block('base', desk.account);
  await desk.practice.controls.advance(PAST_FILL);
  await desk.until(transfers, ({ refund }) => refund !== null);
  await desk.practice.controls.advance(1);
  const [whole, short] = await desk.until(transfers, ({ final }) => final);

  expect(await desk.received(file)).toEqual([usdc('100.08'), usdc('4.985')]);
  expect([await desk.spent(), await desk.spent('arbitrum')]).toEqual([usdc('105.105'), 0n]);
  expect(whole).toMatchObject({
    status: 'refunded',
    summary: expect.stringMatching(/100.08 USDC went to the recipient on arbitrum, and not to/),
    books: { delivered: usdc('100.08'), fees: usdc('0.02'), returned: 0n, held: 0n },
    refund: { amount: usdc('100.08') },
  });
  expect(short).toMatchObject({
    status: 'attention',
    summary: expect.stringMatching(/0.015 USDC less than planned/),
    books: { delivered: usdc('4.985'), returned: 0n, held: 0n },
  });

  for (const transfer of [whole!, short!]) {
    expect(transfer).toMatchObject({ paidByRefund: true, canResend: false });
    await expect(desk.api.transfers.resend(transfer)).rejects.toThrow(/would pay twice/);
    const { diagnosis } = await diagnosed(desk, transfer, 'refunded_to_recipient');
    expect(JSON.stringify(diagnosis)).toContain(
      `was refunded to the recipient, ${transfer.recipient}`,
    );
  }
  expect(await noticeOfEnd(desk, whole!.batch)).toMatchObject({
    body: '1 paid by a refund to the recipient (100.00 USDC) and 1 needing attention (5.00 USDC).',
  });
  const again = await desk.plan(file);
  expect(codesOf(again.warnings)).toEqual(['already_paid']);
  expect(again.transfers.map(({ id }) => id)).toEqual([whole!.id, short!.id]);

  // A home that never sent it says the same.
  vi.stubEnv('WAYBILL_RELAY_API_KEY', 'a key');
  const found = await desk.newHome().api.support.investigate({ text: whole!.originTx! });
  expect(found.transfers).toMatchObject([{ paidByRefund: true, books: whole!.books }]);
});

test('a refund to the account does not hide a payment to the recipient', async () => {
  desk.skipAudit("The account plays Relay's solver, and pays with its own money.");
  await desk.practice.controls.setSolver('off');
  const file = [on({ from_chain: 'ethereum' })];
  const [transfer] = await desk.pay(file, 'in_flight');

  const pay = (chain: 'ethereum' | 'arbitrum', to: Hex) => {
    const data = encodeFunctionData({
      abi: erc20Abi,
      functionName: 'transfer',
      args: [to, usdc('100')],
    });
    return sendAsAccount(
      chain,
      desk.practice.token(chain, 'USDC'),
      concat([data, transfer!.orderId as Hex]),
    );
  };
  const txHashes = [await pay('arbitrum', file[0]!.recipient), await pay('ethereum', desk.account)];
  await desk.proxyService('relay', (body, forward) =>
    body ? forward() : { status: 'refund', txHashes },
  );
  await desk.practice.controls.advance(0);

  expect(await desk.poll([transfer!])).toMatchObject([
    {
      status: 'attention',
      canResend: false,
      summary: expect.stringContaining('paid the recipient'),
    },
  ]);
  await expect(desk.api.transfers.resend(transfer!)).rejects.toThrow(/attention/);
});

test('a 5 USDC trial to Ethereum passes the cap by its floor, and the check-up quotes for another', async () => {
  const file = [on({ amount: '5', chain: 'ethereum' })];
  await desk.pay(file);
  expect([await desk.received(file), await desk.spent()]).toEqual([[usdc('5')], usdc('5.405')]);

  await desk.api.settings.change({
    kind: 'limits',
    maxBps: 100,
    minCap: '0.4',
    warnBps: 30,
    repeatDays: 0,
  });
  expect((await desk.plan([on({ amount: '5', chain: 'ethereum' })])).errors).toMatchObject([
    { code: 'fee_over_cap', message: expect.stringMatching(/cap of 0.40 USDC \(fees.minCap/) },
  ]);

  const service = await desk.proxyService('relay');
  const checked = async () =>
    (await desk.api.home.checkUp()).checks.find(({ subject }) => subject === 'relay service');
  expect(await checked()).toMatchObject({ state: 'passed' });
  expect(service.requests[0].user).toBe(desk.account);
  expect(service.requests[0].recipient).not.toBe(desk.account);

  for (const [status, message] of [
    [401, 'Unauthorized: Check API Key'],
    [400, "headers must have required property 'x-api-key'"],
  ] as const) {
    const body = JSON.stringify({ message });
    service.meddle = () => new RawReply({ status, type: 'application/json', body });
    expect(JSON.stringify(await checked())).toMatch(/failed.*WAYBILL_RELAY_API_KEY/);
  }
});

test('actions are part of the order, and run on delivery', async () => {
  const acting = {
    ...on(),
    actions: [{ do: 'swap', market: 'uniswap', into: 'DAI', amount: 'all' }],
  };
  const plan = () =>
    desk.api.batches.plan({
      name: 'a.json',
      text: JSON.stringify({ transfers: [acting] }),
      options: {},
    });

  const service = await desk.proxyService('relay', (asked, forward) =>
    forward({ ...asked, txs: asked.txs.slice(0, 1) }),
  );
  expect((await plan()).errors[0]?.message).toMatch(/list of calls/);

  service.meddle = undefined;
  const [delivered] = await desk.until(await desk.approve(await plan()), 'delivered');
  expect(delivered!.summary).toMatch(/The actions ran/);
  expect(await desk.practice.balance('arbitrum', 'DAI', acting.recipient)).toBeGreaterThan(
    99n * 10n ** 18n,
  );
});
