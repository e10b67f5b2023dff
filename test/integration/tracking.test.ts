import { mkdirSync } from 'node:fs';
import { numberToHex } from 'viem';
import { expect, test } from 'vitest';
import { startWorker } from '../../src/main/desk/runner/worker.ts';
import { countMarks } from '../../src/main/journal/queries/stale-marks.ts';
import { practiceFolder } from '../../src/main/practice/folder.ts';
import { openMemory } from '../../src/main/practice/memory.ts';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { deskForEachTest, PAST_REWARD, PAST_ROUTE, stagesOf, usdc } from '../support/desk.ts';
import { row, rows } from '../support/files.ts';
import { onMethod, rpcError, rpcResult, SILENCE } from '../support/proxy.ts';

const desk = deskForEachTest();

const isWithdrawn = (transfer: Parameters<typeof stagesOf>[0]) =>
  stagesOf(transfer).includes('withdrawn');

test('each stage names a transaction that its chain has, and a final transfer is left alone', async () => {
  const transfers = await desk.until(await desk.send([row()]), isWithdrawn);
  await desk.practice.controls.advance(0);
  const [done] = await desk.until(transfers, ({ final }) => final);

  expect(stagesOf(done!)).toEqual([
    'planned',
    'signed',
    'published',
    'funded',
    'fulfilled',
    'proven',
    'withdrawn',
  ]);
  for (const { chain, tx, block } of done!.stages.slice(2)) {
    const receipt = await desk.practice
      .client(chain as 'base')
      .getTransactionReceipt({ hash: tx! });
    expect(Number(receipt.blockNumber)).toBe(block);
  }

  const left = await desk.spent();
  expect(done!.books).toEqual({
    left,
    added: 0n,
    delivered: usdc('100'),
    fees: left - usdc('100'),
    returned: 0n,
    held: 0n,
    redirected: 0n,
    unaccounted: 0n,
  });
  expect((await desk.api.sync({})).open).toEqual([]);
});

test('following sixty transfers takes no more requests than following three', async () => {
  const nodes = [await desk.proxyNode('base'), await desk.proxyNode('arbitrum')];
  await desk.practice.controls.setSolver('no-proof');

  async function requestsAfterPaying(count: number): Promise<number> {
    await desk.pay(rows(count));
    await desk.practice.controls.advance(0);
    await desk.poll([]);

    for (const node of nodes) node.requests.length = 0;
    await desk.practice.client('base').mine({ blocks: 1 });
    await desk.poll([]);
    return nodes.flatMap(({ requests }) => requests).length;
  }

  const few = await requestsAfterPaying(3);
  expect(await requestsAfterPaying(57)).toBeLessThanOrEqual(few);
});

test('a batch of three waves is paid once, and each of its transfers is reported as it ended', async () => {
  const file = rows(501, { chain: 'base', amount: '1' });
  const { status, json } = await desk.cli('pay', desk.file(file), '--yes', '--wait', '--json');

  expect(status).toBe(0);
  expect(json).toMatchObject({
    errors: [],
    transfers: file.map(({ recipient }) => ({ recipient, status: 'delivered' })),
  });
  expect(await desk.spent()).toBe(usdc('501'));
});

test('an unfilled transfer is pending from the deadline of its route, and refundable from that of its reward', async () => {
  const transfers = await desk.pay([row({ recipient: UNSERVED_RECIPIENT })], 'in_flight');
  const { reward } = await desk.order(transfers[0]!);
  const amount = await desk.spent();

  await desk.practice.controls.advance(PAST_ROUTE);
  expect(await desk.poll(transfers)).toMatchObject([
    {
      status: 'refund_pending',
      reclaim: { state: 'later', amount, from: Number(reward.deadline) },
    },
  ]);

  await desk.practice.controls.advance(PAST_REWARD);
  expect(await desk.poll(transfers)).toMatchObject([
    { status: 'refundable', final: false, books: { left: amount, held: amount } },
  ]);
});

test('a destination that cannot be reached leaves the status, marks it stale, and allows no refund', async () => {
  await desk.practice.controls.setSolver('off');
  const transfers = await desk.pay([row()], 'in_flight');
  await desk.practice.controls.advance(PAST_REWARD);
  const node = await desk.proxyNode('arbitrum', () => SILENCE);

  expect(await desk.poll(transfers)).toMatchObject([{ status: 'in_flight', stale: true }]);
  const { refusals } = await desk.api.refunds.send({ ids: [transfers[0]!.id] });
  expect(refusals).toMatchObject([{ reason: expect.stringContaining('nothing is assumed') }]);
  await expect(desk.api.transfers.resend(transfers[0]!)).rejects.toMatchObject({
    code: 'UNAVAILABLE',
  });

  node.meddle = undefined;
  expect(await desk.poll(transfers)).toMatchObject([{ status: 'refundable', stale: false }]);
});

test('a node that answers with no logs does not make a delivery look unfilled', async () => {
  const file = [row()];
  const node = await desk.proxyNode(
    'arbitrum',
    onMethod('eth_getLogs', (request) => rpcResult(request, [])),
  );
  await desk.practice.controls.setSolver('no-proof');
  const transfers = await desk.send(file);

  await expect.poll(() => desk.received(file)).toEqual([usdc('100')]);
  await desk.practice.controls.advance(PAST_REWARD);
  expect(await desk.poll(transfers)).toMatchObject([
    { stale: true, canResend: false, reclaim: null },
  ]);

  node.meddle = undefined;
  expect(await desk.poll(transfers)).toMatchObject([{ status: 'delivered', stale: false }]);
});

test('a node that caps the range of a log query is asked in smaller steps', async () => {
  const capped = onMethod('eth_getLogs', (request, forward) => {
    const { fromBlock, toBlock } = request.params[0];
    return toBlock - fromBlock > 20 ? rpcError(request, 'range too wide', -32005) : forward();
  });
  await desk.proxyNode('base', capped);
  await desk.proxyNode('arbitrum', capped);

  expect(await desk.until(await desk.send([row()]), isWithdrawn)).toMatchObject([
    { status: 'delivered' },
  ]);
});

test('a node that has fallen behind does not take a delivery back', async () => {
  const before = await desk.practice.client('arbitrum').getBlockNumber();
  const transfers = await desk.pay([row()]);

  await desk.proxyNode(
    'arbitrum',
    onMethod('eth_getBlockByNumber', (request, forward) =>
      request.params[0] === 'latest'
        ? forward({ ...request, params: [numberToHex(before), false] })
        : forward(),
    ),
  );
  expect(await desk.poll(transfers)).toMatchObject([{ status: 'delivered', stale: true }]);
});

test('a reorg on the destination takes the delivery back, until it is made again', async () => {
  const client = desk.practice.client('arbitrum');
  await desk.practice.controls.setSolver('off');
  const file = [row()];
  const transfers = await desk.pay(file, 'in_flight');

  await client.setAutomine(false);
  const id = await client.snapshot();
  await desk.practice.controls.setSolver('no-proof');
  await expect
    .poll(() => client.mine({ blocks: 1 }).then(() => desk.received(file)), { interval: 500 })
    .toEqual([usdc('100')]);
  const [delivered] = await desk.until(transfers, 'delivered');
  expect(delivered!.final).toBe(false);

  await desk.practice.controls.setSolver('off');
  const height = await client.getBlockNumber();
  await client.revert({ id });
  await client.mine({ blocks: Number(height - (await client.getBlockNumber())) + 1 });
  const [undone] = await desk.until(transfers, 'in_flight');
  expect(stagesOf(undone!)).not.toContain('fulfilled');

  await client.setAutomine(true);
  await desk.practice.controls.setSolver('normal');
  await desk.until(transfers, 'delivered');
  expect(await desk.received(file)).toEqual([usdc('100')]);
});

test('a reorg on the origin takes the payment back, and the same bytes make it again', async () => {
  const client = desk.practice.client('base');
  const file = [row({ chain: 'base' })];

  await client.setAutomine(false);
  const id = await client.snapshot();
  const transfers = await desk.send(file);
  await client.mine({ blocks: 1 });
  const [first] = await desk.until(transfers, 'delivered');

  await client.revert({ id });
  await client.mine({ blocks: 2 });
  expect(await desk.poll(transfers)).toMatchObject([{ status: 'sending', books: { left: 0n } }]);

  await client.mine({ blocks: 1 });
  expect(await desk.until(transfers, 'delivered')).toMatchObject([{ originTx: first!.originTx }]);
  expect(await desk.received(file)).toEqual([usdc('100')]);
});

test('a node that fails and recovers adds nothing to the log, and readers still hear of it', async () => {
  const node = await desk.proxyNode('arbitrum');
  const transfers = await desk.pay([row({ recipient: UNSERVED_RECIPIENT })], 'in_flight');
  await desk.practice.controls.advance(0);
  await desk.poll(transfers);
  const { position } = await desk.api.transfers.changed({});

  for (const isDown of [true, false, true, false]) {
    node.meddle = isDown ? () => SILENCE : undefined;
    await desk.until(transfers, ({ stale }) => stale === isDown);
    expect(await desk.api.transfers.changed({ after: position })).toMatchObject({
      position,
      ids: [transfers[0]!.id],
    });
  }
  expect(await countMarks((await desk.home.open()).journal.db)).toBeGreaterThanOrEqual(4);
});

test('an open desk keeps looking after the practice clock jumps ahead of the chains', async () => {
  const node = await desk.proxyNode('base');
  const [transfer] = await desk.pay([row({ recipient: UNSERVED_RECIPIENT })], 'in_flight');
  const worker = startWorker(desk.home.open, () => {});

  async function askedAgain(): Promise<void> {
    const before = node.requests.length;
    await expect.poll(() => node.requests.length).toBeGreaterThan(before);
  }

  try {
    await askedAgain();
    mkdirSync(practiceFolder(desk.folder), { recursive: true });
    openMemory(desk.folder).remember({ secondsAhead: 100 * PAST_REWARD });
    await askedAgain();

    await desk.practice.controls.advance(PAST_REWARD);
    await expect
      .poll(async () => (await desk.api.transfers.get({ id: transfer!.id })).status)
      .toBe('refundable');
  } finally {
    await worker.stop();
  }
});
