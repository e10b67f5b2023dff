// What is special to Across, on its own SpokePool and MulticallHandler.
import {
  decodeAbiParameters,
  decodeFunctionData,
  encodeAbiParameters,
  encodeFunctionData,
  erc20Abi,
  type Hex,
  pad,
  parseAbiParameters,
  parseEventLogs,
  zeroHash,
} from 'viem';
import { expect, onTestFinished, test, vi } from 'vitest';
import { HANDLER, POOL, pool } from '../../src/main/practice/across/contracts.ts';
import { callTo } from '../../src/main/practice/evm/contracts.ts';
import { markOf } from '../../src/main/rails/across/deposit.ts';
import { THIEF } from '../../src/shared/practice-network.ts';
import type { TransferView } from '../../src/shared/views.ts';
import {
  actionRow,
  DEPOSIT,
  expectAsSimulated,
  pauseLending,
  planJson,
  SWAP_AND_LEND,
} from '../support/actions.ts';
import { deskForEachTest, PAST_ROUTE, stagesOf, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { FIXTURES, openApi } from '../support/openapi.ts';
import { sendFrom } from '../support/other-home.ts';
import { addressOf } from '../support/practice.ts';
import { newAddress } from '../support/practice-intents.ts';
import { onMethod, SILENCE, type TestProxy } from '../support/proxy.ts';
import { only } from '../support/support.ts';

const desk = deskForEachTest({ protocols: ['across'] });
const on = (changes: Record<string, string> = {}) => row({ rail: 'across', ...changes });

const INSTRUCTIONS = parseAbiParameters('((address, bytes, uint256)[], address)');

/** From past a deposit's deadline to past its bundle, and still before its refund is late. */
const TO_BUNDLE = 5_400;

const settings = (changes: object) =>
  desk.configure(({ rails }) => Object.assign(rails.across, changes));

const balance = (holder: Hex) => desk.practice.balance('arbitrum', 'USDC', holder);

async function depositsOf({ originTx }: TransferView): Promise<any[]> {
  const { logs } = await desk.practice.client('base').getTransactionReceipt({ hash: originTx! });
  const events = parseEventLogs({ abi: pool.abi, logs, eventName: 'FundsDeposited' });
  return events.map(({ args }) => args);
}

/** A stranger fills with its own money. */
async function fill(deposit: any): Promise<void> {
  const { practice } = desk;
  const relay = { ...deposit, originChainId: BigInt(practice.config.chains.base!.id) };
  const token = practice.token('arbitrum', 'USDC');

  await practice.mint('arbitrum', 'USDC', addressOf('stranger'), relay.outputAmount);
  for (const call of [
    callTo(token, erc20Abi, 'approve', POOL, relay.outputAmount),
    callTo(POOL, pool.abi, 'fillRelay', relay, 1n, zeroHash),
  ]) {
    await practice.sendAs('arbitrum', 'stranger', { ...call, to: call.to! });
  }
}

/** Equal payments get the same quote, and so the same deadline. */
function sameQuotes(): Promise<TestProxy> {
  const answers = new Map<string, unknown>();
  return desk.proxyService('across', (_, forward, path) => {
    if (!answers.has(path)) answers.set(path, forward());
    return answers.get(path);
  });
}

/** Two deposits that nobody fills, to two chains, and then the one refund of both. */
async function refundedTogether(): Promise<TransferView[]> {
  await desk.practice.controls.setSolver('off');
  const transfers = await desk.pay([on(), on({ amount: '40', chain: 'ethereum' })], 'in_flight');

  await desk.practice.controls.advance(PAST_ROUTE);
  const waiting = await desk.poll(transfers);

  await desk.practice.controls.advance(TO_BUNDLE);
  await expect.poll(() => desk.spent()).toBe(0n);
  return waiting;
}

test('a batch goes in one multicall, equal payments too, and is followed in few requests', async () => {
  vi.stubEnv('WAYBILL_ACROSS_API_KEY', 'a-key');
  onTestFinished(() => void vi.unstubAllEnvs());
  // The later quotes have deadlines a little after the earlier ones'.
  let asked = 0;
  const service = await desk.proxyService('across', async (_, forward) => {
    if (++asked === 12) await desk.practice.controls.advance(2);
    return forward();
  });
  settings({ integratorId: '0x00ab' });

  const twin = on();
  const file = Array.from({ length: 30 }, (_, index) => ({ ...twin, reference: `twin ${index}` }));

  await desk.practice.controls.setSolver('off');
  const transfers = await desk.pay(file, 'in_flight');

  expect(service.heads[0]!.headers.authorization).toBe('Bearer a-key');
  expect(await desk.nonce()).toBe(2);
  const { input } = await desk.practice
    .client('base')
    .getTransaction({ hash: transfers[0]!.originTx! });
  expect(input).toMatch(/1dc0de00ab73c0de$/);
  expect(transfers.map(({ orderId }) => orderId)).toEqual(
    (await depositsOf(transfers[0]!)).map(({ depositId }) => `${depositId}`),
  );

  await desk.practice.controls.setSolver('normal');
  await expect.poll(() => balance(twin.recipient)).toBe(usdc('3000'));

  const proxies = [
    await desk.proxyNode('base'),
    await desk.proxyNode('arbitrum'),
    await desk.proxyService('across'),
  ];
  expect(new Set((await desk.poll(transfers)).map(({ status }) => status))).toEqual(
    new Set(['delivered']),
  );
  expect(proxies.flatMap(({ requests }) => requests).length).toBeLessThanOrEqual(20);
  expect(await desk.spent()).toBe(usdc('3002.4'));
});

test("a payment that never lands is not delivered by an equal one's fill", async () => {
  const service = await sameQuotes();
  const twin = on();
  const first = await desk.plan([{ ...twin, reference: 'lands' }]);
  const second = await desk.plan([{ ...twin, reference: 'is lost' }]);
  service.meddle = undefined;
  const [paid] = await desk.until(await desk.approve(first), 'delivered');

  const base = desk.practice.client('base');
  await base.setAutomine(false);
  const lost = await desk.poll(await desk.approve(second));
  expect(markOf((await desk.order(lost[0]!)).deposit)).toBe(
    markOf((await desk.order(paid!)).deposit),
  );

  const used = await base.getTransactionCount({ address: desk.account, blockTag: 'pending' });
  await base.request({ method: 'anvil_dropAllTransactions' } as any);
  await base.setAutomine(true);
  while ((await desk.nonce()) < used)
    await desk.practice.sendAs('base', desk.role, { to: desk.account });

  await desk.practice.controls.advance(1);
  const [seen] = await desk.until(lost, ({ final }) => final);
  expect(await balance(twin.recipient)).toBe(usdc('100'));
  expect(seen).toMatchObject({ status: 'failed', canResend: true });
});

test("another home's equal deposit, for another reference at the same nonce, does not deliver it", async () => {
  await sameQuotes();
  const [twin, other] = [on(), desk.newHome().api];
  await desk.proxyNode(
    'base',
    onMethod('eth_sendRawTransaction', () => SILENCE),
  );
  const lost = await desk.send([{ ...twin, reference: 'is lost' }]);
  await sendFrom(other, [{ ...twin, reference: 'lands' }]);

  await expect.poll(() => balance(twin.recipient)).toBe(usdc('100'));
  expect(await desk.poll(lost)).toMatchObject([{ status: 'failed', stale: false }]);

  await desk.api.history.recover({});
  expect((await desk.api.transfers.list({})).total).toBe(2);
});

test('a reorg that only delays a deposit leaves its relay hash, and a fill under another id is shown', async () => {
  await desk.practice.controls.setSolver('off');
  const payment = on();
  const transfers = await desk.pay([payment], 'in_flight');
  const [deposit] = await depositsOf(transfers[0]!);
  // The time is in the signed call, and so is not counted from the deposit's block.
  expect(deposit.exclusivityDeadline).toBeGreaterThan(0);
  expect((await desk.order(transfers[0]!)).deposit.exclusivityParameter).toBe(
    deposit.exclusivityDeadline,
  );

  // As a relayer does that saw the deposit in a block which a reorg has since replaced.
  await desk.practice.controls.advance(60);
  await fill({ ...deposit, depositId: deposit.depositId + 1_000n });
  expect(await desk.poll(transfers)).toMatchObject([
    { status: 'attention', canResend: false, summary: expect.stringMatching(/filled again/) },
  ]);

  await desk.practice.controls.advance(0);
  await desk.poll(transfers);
  await fill(deposit);
  await desk.practice.controls.advance(0);
  await desk.poll(transfers);

  const [seen] = await desk.until(transfers, ({ final }) => final);
  expect(await balance(payment.recipient)).toBe(usdc('200'));
  expect(stagesOf(seen!).filter((name) => name === 'fulfilled')).toHaveLength(2);
  expect(seen).toMatchObject({ status: 'attention', summary: expect.stringMatching(/2 times/) });

  const { where, next, reply } = (await only(desk, seen!.id)).diagnosis;
  expect(where).toContain('Another 100.00 USDC went to');
  expect(next).toContain('Do not pay it again');
  for (const { tx } of seen!.stages.filter(({ name }) => name === 'fulfilled'))
    expect(reply).toContain(tx);
});

test('it pays a minimum, quotes an exact input, keeps to limits, and needs no API for a fee of its own', async () => {
  const [least, own] = [on(), on()];
  settings({ tradeType: 'minOutput' });
  const [first] = await desk.pay([least]);
  expect(await balance(least.recipient)).toBe(usdc('100.0001'));
  expect(await desk.order(first!)).toMatchObject({ handler: null });

  settings({ tradeType: 'exactOutput' });
  const { quote } = await desk.api.compose.preview({
    cells: on({ amount: '1000.8' }),
    exact: 'input',
  });
  expect(quote).toMatchObject({ amount: usdc('1000'), from: { spend: usdc('1000.8') } });

  const refusal = async (amount: string) => (await desk.plan([on({ amount })])).errors[0]?.message;
  expect(await refusal('5000001')).toMatch(/takes from 0.10 USDC to 5,000,000.00 USDC/);
  expect(await refusal('0.01')).toMatch(/amount is too low/);

  const service = await desk.proxyService('across', async (_, forward) => {
    const reply = await forward();
    return Array.isArray(reply) ? [] : reply;
  });
  expect(await refusal('1')).toMatch(/no route from USDC on base to USDC on arbitrum/);

  service.requests.length = 0;
  await desk.pay([own], 'delivered', { rewardBps: 3 });
  expect(service.requests).toEqual([]);
  expect(await balance(own.recipient)).toBe(usdc('100'));
  expect(await desk.spent()).toBe(first!.from.spend + usdc('100.03'));
});

test('no changed field, handler call, selector or suffix of a quote is signed', async () => {
  const withArguments = (edit: (args: any[]) => void) => (tx: any) => {
    const args = [...decodeFunctionData({ abi: pool.abi, data: tx.data }).args!];
    edit(args);
    tx.data = `${encodeFunctionData({ abi: pool.abi, functionName: 'deposit', args })}73c0de`;
  };
  const field = (index: number, value: unknown) =>
    withArguments((args) => args.splice(index, 1, value));
  const message = (edit: (calls: any[], instructions: any[]) => unknown) =>
    withArguments((args) => {
      const [instructions]: any = decodeAbiParameters(INSTRUCTIONS, args[11]);
      edit(instructions[0], instructions);
      args[11] = encodeAbiParameters(INSTRUCTIONS, [instructions]);
    });
  const data = (edit: (data: string) => string) => (tx: any) =>
    Object.assign(tx, { data: edit(tx.data) });

  const cases: [RegExp, (tx: any) => unknown][] = [
    [/another refund address/, field(0, pad(THIEF))],
    [/another recipient/, field(1, `0x01${pad(HANDLER).slice(4)}`)],
    [/another input token/, field(2, pad(THIEF))],
    [/another output token/, field(3, pad(THIEF))],
    [/another input amount/, field(4, usdc('100.09'))],
    [/another amount/, field(5, 1n)],
    [/another destination chain/, field(6, 1n)],
    [/reserved for no relayer/, field(7, zeroHash)],
    [/has expired/, field(8, 1)],
    [/dated in the future/, field(8, 2 ** 32 - 1)],
    [/deadline that is past/, field(9, 1)],
    [/reserved for one relayer for 7000 s/, field(10, 7_000)],
    [/another recipient/, field(11, '0x')],
    [/not a list of calls/, field(11, '0x01')],
    [/fallback of its own/, message((_, instructions) => instructions.splice(1, 1, THIEF))],
    [/handler call, number 1/, message((calls) => calls.reverse())],
    [/handler call, number 2/, message((calls) => calls[1].splice(2, 1, 1n))],
    [/handler call, number 3/, message((calls) => calls.push([THIEF, '0x', 0n]))],
    [/leave money in the handler/, message((calls) => calls.splice(0))],
    [/not a plain deposit/, data((text) => `0x12345678${text.slice(10)}`)],
    [/unknown bytes/, data((text) => `${text}00`)],
    [/another native value/, (tx) => Object.assign(tx, { value: '1' })],
    [/another origin chain/, (tx) => Object.assign(tx, { chainId: 1 })],
  ];

  const service = await desk.proxyService('across');
  for (const [reason, tamper] of cases) {
    service.meddle = async (_, forward) => {
      const reply = await forward();
      if (reply.swapTx) tamper(reply.swapTx);
      return reply;
    };
    expect((await desk.plan([on()])).errors).toMatchObject([
      { code: 'no_rail', message: expect.stringMatching(reason) },
    ]);
  }

  desk.configure(({ rails }) => Object.assign(rails.across.contracts.arbitrum, { handler: THIEF }));
  expect((await desk.plan([on()])).errors[0]?.message).toMatch(/handler .* does not answer/);
});

test("a forged fill of one unit under the deposit's id is no delivery, and nor is its twin's", async () => {
  const payment = on();
  const file = ['first', 'second'].map((reference) => ({ ...payment, reference }));
  await desk.practice.controls.setSolver('off');
  const transfers = await desk.pay(file, 'in_flight', { rewardBps: 8 });
  const [first, second] = await depositsOf(transfers[0]!);

  await fill({ ...first, outputAmount: 1n });
  expect(await balance(payment.recipient)).toBe(1n);
  expect(await desk.poll(transfers)).toMatchObject([
    { status: 'in_flight', stale: false },
    { status: 'in_flight', stale: false },
  ]);

  await fill(second);
  await desk.practice.controls.advance(PAST_ROUTE);
  await desk.poll(transfers);
  expect(await desk.poll(transfers)).toMatchObject([
    { status: 'refund_pending', stale: false, books: { held: usdc('100.08') } },
    { status: 'delivered', final: true },
  ]);
});

test("a refund is shown as due, and is booked only where the service's deposits add up to it", async () => {
  const transfers = await refundedTogether();
  const { fillDeadline } = (await desk.order(transfers[0]!)).deposit;
  expect(transfers[0]).toMatchObject({
    status: 'refund_pending',
    summary: expect.stringMatching(/refunds by itself, and this is due by/),
    reclaim: { state: 'returning', amount: usdc('100.08'), from: fillDeadline + 21_600 },
  });

  const service = await desk.proxyService('across');
  const told = async (edit: (list: any[]) => unknown): Promise<string[]> => {
    service.meddle = async (_, forward) => edit(await forward());
    const seen = await desk.poll(transfers);
    return seen.map(({ status, stale }) => `${status}${stale ? ', stale' : ''}`);
  };
  const each = (changes: object) => (list: any[]) => list.map((one) => ({ ...one, ...changes }));
  const both = (status: string) => [status, status];

  expect(await told(each({ status: 'mislaid' }))).toEqual(both('refund_pending, stale'));
  expect(await told(() => [])).toEqual(both('refund_pending'));
  expect(
    await told((list) => list.filter(({ depositId }) => depositId === transfers[0]!.orderId)),
  ).toEqual(['attention', 'refund_pending']);
  expect(await told(each({ depositRefundTxnRef: zeroHash }))).toEqual(both('attention'));
  expect(await told(each({ inputAmount: `${usdc('70.056')}` }))).toEqual(both('attention'));
  expect(await told((list) => [...list, { ...list[0], depositId: '999999' }])).toEqual(
    both('attention'),
  );

  await desk.practice.controls.advance(3_601);
  expect(await told(() => [])).toEqual(both('attention'));
  expect(await told(() => SILENCE)).toEqual(both('attention, stale'));

  // The first page is full of another chain's deposits, and ours come on the second.
  let ours: any[] = [];
  await told((list) => {
    if (list.length === 0) return ours;

    ours = list;
    return Array(500).fill({ ...list[0], originChainId: 1 });
  });

  const refunded = await desk.until(
    transfers,
    ({ status, final }) => status === 'refunded' && final,
  );
  expect(refunded.map(({ refund }) => refund)).toEqual(
    ['100.08', '40.032'].map((amount) => ({
      amount: usdc(amount),
      tx: ours[0].depositRefundTxnRef,
    })),
  );
  expect(stagesOf(refunded[0]!).slice(-4)).toEqual(['published', 'funded', 'expired', 'refunded']);
});

test('a payment that is booked as one refund cannot be named again for an equal deposit', async () => {
  const { controls } = desk.practice;
  await controls.setSolver('off');
  const first = await desk.pay([on()], 'in_flight');
  await controls.advance(3_000);
  const second = await desk.pay([on()], 'in_flight');

  // Both have expired, but only the first in time for the bundle.
  await controls.advance(10_000);
  await desk.until(first, 'refunded');
  await controls.advance(1);
  expect(await desk.poll(first)).toMatchObject([{ status: 'refunded', final: true }]);
  await desk.proxyService('across', async (_, forward) =>
    (await forward()).map((each: object) => ({ ...each, depositId: second[0]!.orderId })),
  );

  expect(await desk.poll(second)).toMatchObject([{ status: 'attention', refund: null }]);
  expect(await desk.spent()).toBe(usdc('100.08'));
});

test('actions run in the handler, and fall back there, side by side in one transaction', async () => {
  const fallback = newAddress();
  const rows = [
    actionRow([DEPOSIT], { rail: 'across', fallback }),
    actionRow(SWAP_AND_LEND, { rail: 'across', fallback }),
    actionRow([{ do: 'lend', amount: 'all' }], { rail: 'across' }),
    actionRow(SWAP_AND_LEND, { rail: 'across' }),
  ];
  await desk.practice.controls.setSolver('off');
  const transfers = await desk.until(
    await desk.approve(await planJson(desk, ...rows)),
    'in_flight',
  );
  expect(Number(transfers[0]!.from.fee)).toBeCloseTo(Number(usdc('0.8')), -2);

  await pauseLending(desk.practice, 'DAI', true);
  await desk.practice.controls.setSolver('normal');
  await desk.until(transfers.slice(0, 3), ({ status }) => status !== 'in_flight');

  const [ran, fellBack, lent, waiting] = await desk.poll(transfers);
  expect([ran, fellBack, lent, waiting].map((each) => each!.status)).toEqual([
    'delivered',
    'attention',
    'delivered',
    'in_flight',
  ]);
  expect(fellBack!.stages.at(-1)).toMatchObject({ name: 'fell_back', tx: ran!.stages.at(-1)!.tx });
  expect(lent!.summary).toMatch(/The recipient has 1,000.00 aUSDC/);
  expect(await balance(fallback)).toBe(usdc('1000'));

  await pauseLending(desk.practice, 'DAI', false);
  await desk.until([waiting!], 'delivered');
  for (const transfer of [ran, lent, waiting]) await expectAsSimulated(desk.practice, transfer!);
  expect(await balance(HANDLER)).toBe(0n);

  await desk.practice.controls.advance(0);
  const [journal] = (await desk.api.books.exportEntries({ format: 'hledger' })).files;
  expect(journal).toMatch(new RegExp(`Transfer settled, .*${fellBack!.id}`));

  const split = [50, 50].map((percent) => ({ to: newAddress(), percent }));
  const { errors } = await planJson(
    desk,
    actionRow([{ do: 'transfer', amount: 'all', split }], { rail: 'across' }),
  );
  expect(errors[0]?.message).toMatch(/handler cannot run these actions, since it cannot split/);
});

test('a deposit too old for the list is asked for by itself, and any part of its bundle may be named', async () => {
  const transfers = await refundedTogether();
  const service = await desk.proxyService('across');
  const [other] = await (await fetch(`${service.url}/deposits`)).json();

  // The bundle's other transaction refunds somebody else.
  const sibling = pad('0x01');
  await desk.proxyNode(
    'base',
    onMethod('eth_getLogs', async (_, forward) => {
      const reply = await forward();
      const leaves = parseEventLogs({
        abi: pool.abi,
        logs: reply.result,
        eventName: 'ExecutedRelayerRefundRoot',
      });

      for (const log of leaves.length > 0 ? [...reply.result] : []) {
        const data = log.data.replace(desk.account.slice(2).toLowerCase(), THIEF.slice(2));
        reply.result.push({ ...log, data, transactionHash: sibling });
      }
      return reply;
    }),
  );

  service.meddle = async (_, forward) => {
    const reply = await forward();
    if (!Array.isArray(reply)) return { ...reply, depositRefundTxnRef: sibling };

    const newer = reply.filter(({ depositId }) => depositId !== transfers[0]!.orderId);
    return [...newer, ...Array(500).fill({ ...other, originChainId: 1 })].slice(0, 500);
  };
  expect((await desk.poll(transfers))[0]).toMatchObject({
    status: 'refunded',
    refund: { tx: other.depositRefundTxnRef },
  });
});

test.runIf(FIXTURES)(
  "our requests and the stand-in's replies fit Across's OpenAPI file",
  async () => {
    const file = openApi('across-legacy-openapi.yaml');
    const service = await desk.proxyService('across');
    settings({ integratorId: '0x00ab' });

    await desk.api.compose.preview({ cells: on(), exact: 'input' });
    await planJson(desk, actionRow([DEPOSIT], { rail: 'across' }));
    settings({ tradeType: 'minOutput' });
    await desk.until(await refundedTogether(), 'refunded');

    const faults = new Set<string>();
    const targets = new Set(service.heads.map(({ path }) => path));

    for (const target of targets) {
      const path = target.split('?')[0]!;
      const reply = await (await fetch(`${service.url}${target}`)).json();

      // The file lists only public chains, and lacks two parameters that Across's source has.
      const query = target
        .replace(/ChainId=\d+/g, 'ChainId=1')
        .replace(/&routingPreference=across|&status=refunded/, '');
      for (const fault of file.faultsInQuery(query)) faults.add(fault);

      // It gives the routes only as an example, and describes one deposit for a list of them.
      if (path === '/available-routes') continue;
      for (const part of [reply].flat()) {
        for (const fault of file.faultsInReply(path, 'get', part)) faults.add(fault);
      }
    }

    expect([...faults]).toEqual([]);
    expect([...targets].join()).toMatch(
      /^(?=.*exactInput)(?=.*exactOutput)(?=.*minOutput)(?=.*limits)(?=.*-routes)(?=.*-fees)(?=.*deposits)/,
    );
  },
);
