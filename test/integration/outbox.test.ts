import {
  encodeFunctionData,
  erc20Abi,
  keccak256,
  parseGwei,
  parseTransaction,
  parseUnits,
} from 'viem';
import { expect, test } from 'vitest';
import { openTransactions } from '../../src/main/journal/queries/transactions.ts';
import type { PracticeChain } from '../../src/shared/practice-network.ts';
import { deskForEachTest, PAST_ROUTE, stagesOf, usdc } from '../support/desk.ts';
import { row, rows } from '../support/files.ts';
import { onMethod, rpcError, rpcResult, SILENCE, type TestProxy } from '../support/proxy.ts';

const desk = deskForEachTest();
const HERE = { chain: 'base' };
const SEND = 'eth_sendRawTransaction';

/** Says that it took the bytes, and drops them. */
const swallow = onMethod(SEND, (request) => rpcResult(request, keccak256(request.params[0])));

function sentTo(node: TestProxy): `0x${string}`[] {
  return node.requests.filter(({ method }) => method === SEND).map(({ params }) => params[0]);
}

function allowance(chain: PracticeChain, token: string): Promise<bigint> {
  return desk.practice.client(chain).readContract({
    address: desk.practice.token(chain, token),
    abi: erc20Abi,
    functionName: 'allowance',
    args: [desk.account, desk.practice.config.chains[chain]!.batchPublisher!],
  });
}

test('every byte that reaches a node is in the journal first', async () => {
  const { db } = (await desk.home.open()).journal;
  const journalled: boolean[] = [];

  await desk.proxyNode(
    'base',
    onMethod(SEND, async (request, forward) => {
      const attempts = (await openTransactions(db)).flatMap((each) => each.attempts);
      journalled.push(attempts.some(({ raw }) => raw === request.params[0]));
      return forward();
    }),
  );

  await desk.pay(rows(2));
  expect(journalled).toEqual([true, true]);
});

test('a send that is taken but never answered pays once', async () => {
  const node = await desk.proxyNode(
    'base',
    onMethod(SEND, (_, forward) => forward().then(() => SILENCE)),
  );
  const file = [row(HERE)];

  await desk.pay(file);

  expect(new Set(sentTo(node)).size).toBe(1);
  expect(await desk.received(file)).toEqual([usdc('100')]);
});

test('a send that is acknowledged and then dropped goes out again as the same bytes', async () => {
  const node = await desk.proxyNode('base', swallow);
  const file = [row(HERE)];
  const transfers = await desk.send(file);

  node.meddle = undefined;
  await desk.until(transfers, 'delivered');

  expect(sentTo(node)).toEqual([sentTo(node)[0], sentTo(node)[0]]);
  expect(await desk.received(file)).toEqual([usdc('100')]);
});

test('a payment that waits too long is replaced at its own nonce, and never above the cap', async () => {
  desk.configure(({ chains }) => {
    chains.base.maxFeeGwei = 4;
  });
  const node = await desk.proxyNode('base', swallow);
  const file = [row(HERE)];
  const transfers = await desk.send(file);

  for (let round = 0; round < 9; round++) {
    await desk.practice.controls.advance(60);
    await desk.poll(transfers);
  }
  node.meddle = undefined;
  await desk.until(transfers, 'delivered');

  const attempts = [...new Set(sentTo(node))].map((raw) => parseTransaction(raw));
  const fees = attempts.map(({ maxFeePerGas }) => maxFeePerGas!);
  expect(attempts.length).toBeGreaterThan(2);
  expect(attempts.length).toBeLessThan(10);
  expect(fees.filter((fee) => fee > parseGwei('4'))).toEqual([]);
  expect(new Set(attempts.map(({ nonce, data }) => `${nonce} ${data}`)).size).toBe(1);
  expect(await desk.received(file)).toEqual([usdc('100')]);
});

test('an earlier attempt that lands after its replacement was signed counts as the payment', async () => {
  const node = await desk.proxyNode('base', swallow);
  const transfers = await desk.send([row(HERE)]);
  await desk.practice.controls.advance(60);
  await desk.poll(transfers);

  const [first, ...later] = new Set(sentTo(node));
  expect(later).toHaveLength(1);
  await desk.practice.client('base').sendRawTransaction({ serializedTransaction: first! });

  expect(await desk.until(transfers, 'delivered')).toMatchObject([{ originTx: keccak256(first!) }]);
});

test('a cancelled batch pays nothing, and leaves no gap before the next', async () => {
  const client = desk.practice.client('base');
  await client.setAutomine(false);
  const transfers = await desk.send([...rows(3), row(HERE)]);

  await desk.api.batches.cancel({ batch: transfers[0]!.batch });
  await client.setAutomine(true);
  await client.mine({ blocks: 1 });

  const cancelled = await desk.until(transfers, 'failed');
  expect(cancelled.map(stagesOf)).toEqual(transfers.map(() => ['planned', 'signed', 'cancelled']));
  expect(await desk.spent()).toBe(0n);
  await desk.pay([row(HERE)]);
});

test('a payment that beats its cancellation is delivered', async () => {
  const file = [row(HERE)];
  const transfers = await desk.send(file);

  await desk.api.batches.cancel({ batch: transfers[0]!.batch });

  await desk.until(transfers, 'delivered');
  expect(await desk.received(file)).toEqual([usdc('100')]);
});

test('a cancelled payment can be resent only once its cancellation is final', async () => {
  const node = await desk.proxyNode('base', swallow);
  const file = [row(HERE)];
  const [first] = await desk.send(file);

  await desk.api.batches.cancel({ batch: first!.batch });
  await expect(desk.api.transfers.resend(first!)).rejects.toThrow(/could pay twice/);

  // With blocks held, the cancellation stays short of final for as long as the test needs.
  const client = desk.practice.client('base');
  await client.setAutomine(false);
  node.meddle = undefined;
  await desk.poll([first!]);
  await client.mine({ blocks: 1 });
  await desk.until([first!], 'failed');
  await expect(desk.api.transfers.resend(first!)).rejects.toThrow(/No final block/);

  await client.setAutomine(true);
  await desk.practice.controls.advance(0);
  await desk.until(await desk.approve(await desk.api.transfers.resend(first!)), 'delivered');
  expect(await desk.received(file)).toEqual([usdc('100')]);
});

test('bytes whose deadline has passed are cancelled, and not sent again', async () => {
  const node = await desk.proxyNode('base', swallow);
  const transfers = await desk.send([row()]);
  await desk.practice.controls.advance(PAST_ROUTE);

  node.requests.length = 0;
  node.meddle = undefined;
  await desk.until(transfers, 'failed');

  expect(sentTo(node).map((raw) => parseTransaction(raw).data)).toEqual([undefined, undefined]);
  expect(await desk.spent()).toBe(0n);
});

test('a nonce that another wallet takes fails the payment, naming that transaction', async () => {
  const node = await desk.proxyNode('base', swallow);
  const transfers = await desk.send([row(HERE)]);
  const { transactionHash } = await desk.practice.sendAs('base', desk.role, { to: desk.account });

  node.meddle = undefined;
  const [failed] = await desk.until(transfers, 'failed');

  expect(failed!.stages.at(-1)).toMatchObject({ name: 'displaced', tx: transactionHash });
  expect(await desk.spent()).toBe(0n);
});

test('a nonce taken longer ago than the node keeps state for is still found', async () => {
  const node = await desk.proxyNode('base', swallow);
  const transfers = await desk.send([row(HERE)]);
  const { transactionHash } = await desk.practice.sendAs('base', desk.role, { to: desk.account });

  node.meddle = undefined;
  await desk.practice.client('base').mine({ blocks: 300 });

  expect(await desk.until(transfers, 'failed')).toMatchObject([{ originTx: transactionHash }]);
});

test('one transaction that the node cannot account for holds up no later one', async () => {
  const node = await desk.proxyNode('base');
  const [lost] = await desk.approve(await desk.plan([row(HERE)]));
  await desk.api.sync({});
  const { originTx } = await desk.api.transfers.get(lost!);
  node.meddle = onMethod('eth_getTransactionReceipt', (request, forward) =>
    request.params[0] === originTx ? rpcResult(request, null) : forward(),
  );

  await desk.pay([row(HERE)]);
  expect(await desk.poll([lost!])).toMatchObject([{ status: 'sending', stale: true }]);
});

test('a payment that another wallet speeds up is delivered, and not failed', async () => {
  const node = await desk.proxyNode('base', swallow);
  const transfers = await desk.send([row(HERE)]);

  const { to, data } = parseTransaction(sentTo(node)[0]!);
  const { transactionHash } = await desk.practice.sendAs('base', desk.role, { to: to!, data });

  expect(await desk.until(transfers, 'delivered')).toMatchObject([
    { canResend: false, originTx: transactionHash, books: { left: usdc('100') } },
  ]);
  expect((await desk.api.support.diagnose(transfers[0]!)).diagnosis).toMatchObject({
    code: 'delivered',
    summary: expect.stringContaining('paid by a transaction that replaced its own'),
  });
});

test('a node that has lost a receipt does not make a payment look failed', async () => {
  await desk.proxyNode(
    'base',
    onMethod('eth_getTransactionReceipt', (request) => rpcResult(request, null)),
  );

  const transfers = await desk.send([row(HERE)]);
  await desk.practice.controls.advance(0);

  expect(await desk.poll(transfers)).toMatchObject([{ status: 'sending', stale: true }]);
});

test('a transaction that reverts fails its transfers, and nothing leaves', async () => {
  const node = await desk.proxyNode('base', swallow);
  const file = rows(3, HERE);
  const transfers = await desk.send(file);
  await desk.practice.block('base', file[1]!.recipient);

  node.meddle = undefined;
  const failed = await desk.until(transfers, 'failed');

  expect(stagesOf(failed[0]!)).toContain('reverted');
  expect(await desk.spent()).toBe(0n);
});

test("a node's refusal is shown, and the payment goes on once it relents", async () => {
  const node = await desk.proxyNode(
    'base',
    onMethod(SEND, (request) => rpcError(request, 'txpool is full')),
  );
  const transfers = await desk.send([row(HERE)]);

  expect((await desk.api.sync({})).troubles).toEqual([expect.stringContaining('txpool is full')]);
  node.meddle = undefined;
  await desk.until(transfers, 'delivered');
});

test('USDT with an allowance left over is reset to zero, and none is left afterwards', async () => {
  const args = [desk.practice.config.chains.ethereum!.batchPublisher!, 5n] as const;
  const data = encodeFunctionData({ abi: erc20Abi, functionName: 'approve', args });
  await desk.practice.sendAs('ethereum', desk.role, {
    to: desk.practice.token('ethereum', 'USDT'),
    data,
  });

  const file = [
    ...rows(3, { token: 'USDT', chain: 'ethereum' }),
    row({ from_chain: 'ethereum', from_token: 'USDT' }),
  ];
  await desk.pay(file);

  expect(await desk.received(file)).toEqual(file.map(() => usdc('100')));
  expect(await allowance('ethereum', 'USDT')).toBe(0n);
});

test("two batches signed before one block do not overwrite each other's approvals", async () => {
  const client = desk.practice.client('ethereum');
  const files = [1, 2].map(() => rows(3, { token: 'USDT', chain: 'ethereum' }));
  await client.setAutomine(false);

  const transfers = [];
  for (const file of files) transfers.push(...(await desk.approve(await desk.plan(file))));
  await Promise.all([desk.api.sync({}), desk.twin().sync({})]);
  await desk.until(transfers, 'sending');
  await client.mine({ blocks: 1 });

  await desk.until(transfers, 'delivered');
  expect(await desk.spent('ethereum', 'USDT')).toBe(usdc('600'));
  expect(await allowance('ethereum', 'USDT')).toBe(0n);
});

test('18 decimals arrive to the last unit, on one chain and across two', async () => {
  const amount = '1234.567890123456789012';
  const file = [
    row({ token: 'DAI', chain: 'ethereum', amount }),
    row({ token: 'DAI', chain: 'ethereum', amount, from_chain: 'base', from_token: 'USDC' }),
    row({ amount: '0.010001', from_chain: 'ethereum', from_token: 'DAI' }),
  ];

  await desk.pay(file);
  expect(await desk.received(file)).toEqual([
    parseUnits(amount, 18),
    parseUnits(amount, 18),
    10_001n,
  ]);
});

test('where the publisher is not our code, each transfer goes at its own nonce', async () => {
  desk.configure(({ chains }) => {
    chains.base.batchPublisher = chains.base.multicall;
    delete chains.base.multicall;
  });
  const file = [...rows(3), ...rows(3, HERE)];

  await desk.pay(file);

  expect(await desk.nonce()).toBe(1 + 6);
  expect(await desk.received(file)).toEqual(file.map(() => usdc('100')));
});

test('a paused batch has no further wave signed until it is resumed', async () => {
  const transfers = await desk.send(rows(260, HERE));
  const batch = { batch: transfers[0]!.batch };

  await desk.api.batches.pause(batch);
  await desk.until(transfers.slice(0, 250), 'delivered');
  await desk.poll([]);
  expect((await desk.api.batches.get(batch)).counts).toEqual({ delivered: 250, planned: 10 });

  await desk.api.batches.resume(batch);
  await desk.until(transfers, 'delivered');
  expect(await desk.spent()).toBe(usdc('26000'));
});
