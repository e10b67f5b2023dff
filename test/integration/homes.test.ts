// Two homes on one account, as with a second laptop or a restored backup.
import { keccak256, parseTransaction, stringToHex } from 'viem';
import { expect, test, vi } from 'vitest';
import { codesOf, deskForEachTest, usdc } from '../support/desk.ts';
import { row, rows } from '../support/files.ts';
import { sendFrom } from '../support/other-home.ts';
import { onMethod, rpcResult } from '../support/proxy.ts';

const desk = deskForEachTest();
const HERE = { chain: 'base' };
const SEND = 'eth_sendRawTransaction';

/** Says that it took the bytes, and drops them. */
const swallow = onMethod(SEND, (request) => rpcResult(request, keccak256(request.params[0])));

/** It keeps the sound nodes, whatever proxy the test's own desk is given later. */
const otherHome = () => desk.newHome().api;

test('a payment that lands between the history check and the signature stops the second home', async () => {
  const [other, file] = [otherHome(), rows(3, HERE)];
  const node = await desk.proxyNode('base');
  const transfers = await desk.approve(await desk.plan(file));

  let asked = 0;
  node.meddle = onMethod('eth_getTransactionCount', async (request, forward) => {
    if (request.params[1] === 'pending' && ++asked === 2) await sendFrom(other, file);
    return forward();
  });
  await desk.poll(transfers);
  await desk.poll(transfers);

  expect(await desk.received(file)).toEqual(file.map(() => usdc('100')));
  const { review } = await desk.api.batches.get({ batch: transfers[0]!.batch });
  expect(codesOf(review.errors)).toEqual(['journal_behind']);
});

test('a node whose logs omit the newest blocks clears no nonce, for a plan or for a recovery', async () => {
  const file = [row(HERE)];
  await sendFrom(otherHome(), file);
  // The newest transaction is harmless, and hides nothing before it.
  await desk.practice.sendAs('base', desk.role, { to: desk.account });
  const node = await desk.proxyNode(
    'base',
    onMethod('eth_getLogs', (request) => rpcResult(request, [])),
  );
  const onBase = async () =>
    (await desk.api.history.recover({})).find(({ chain }) => chain === 'base');

  expect(codesOf((await desk.plan(file)).errors)).toEqual(['journal_behind']);
  expect(await onBase()).toMatchObject({ found: 0, behind: expect.stringMatching(/logs/) });
  expect(codesOf((await desk.plan(file)).errors)).toEqual(['journal_behind']);

  // Nor does it once the state that led to the payment is gone.
  await desk.practice.client('base').mine({ blocks: 300 });
  expect(await onBase()).toMatchObject({ found: 0, behind: expect.stringMatching(/old state/) });

  node.meddle = undefined;
  expect(await onBase()).toMatchObject({ found: 1, behind: null });
  expect(codesOf((await desk.plan(file)).errors)).toEqual(['repeat']);
});

test('a harmless nonce is cleared by its receipt, and stays so once the node has dropped that state', async () => {
  await desk.practice.sendAs('base', desk.role, { to: desk.account });
  const node = await desk.proxyNode(
    'base',
    onMethod('eth_getTransactionReceipt', (request) => rpcResult(request, null)),
  );
  const errors = async () => codesOf((await desk.plan([row(HERE)])).errors);
  expect(await errors()).toEqual(['journal_behind']);

  node.meddle = undefined;
  expect(await errors()).toEqual([]);
  await desk.practice.client('base').mine({ blocks: 300 });
  expect(await errors()).toEqual([]);
});

test('once another home has paid at one of its nonces, the rest of a wave is cancelled', async () => {
  const [other, file] = [otherHome(), rows(3, HERE)];
  // Row by row it takes three nonces, and the other home's approval and batch take two.
  desk.configure(({ chains }) => delete chains.base.batchPublisher);
  // The other home pays just as this one's first transaction is on its way to the node.
  let paying: Promise<unknown> | undefined;
  await desk.proxyNode(
    'base',
    onMethod(SEND, async (_, forward) => {
      paying ??= sendFrom(other, file);
      await paying;
      return forward();
    }),
  );
  const transfers = await desk.send(file);
  const ended = await desk.until(transfers, ({ status }) => status !== 'sending');

  expect(await desk.received(file)).toEqual(file.map(() => usdc('100')));
  expect(ended.map(({ stages }) => stages.at(-1)!.name)).toEqual([
    'displaced',
    'delivered',
    'cancelled',
  ]);

  await desk.practice.controls.advance(60);
  const [displaced, , cancelled] = await desk.until(transfers, ({ final }) => final);
  for (const unsure of [displaced!, cancelled!]) {
    expect(await desk.api.support.diagnose(unsure)).toMatchObject({
      resendAdvice: { verdict: 'unknown' },
      diagnosis: { reply: expect.stringContaining('may have been paid in another transaction') },
    });
  }

  desk.configure(({ chains }) => {
    chains.base.batchPublisher = desk.practice.config.chains.base!.batchPublisher;
  });
  expect(await desk.api.history.recover({})).toContainEqual(expect.objectContaining({ found: 2 }));
});

test('a row that failed is not resent while an earlier payment on its terms is found', async () => {
  const [other, file] = [otherHome(), [row({ ...HERE, reference: 'A' })]];
  const node = await desk.proxyNode('base', swallow);
  // The desk's clock is ahead of the block that pays, as when its node has stalled.
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 120_000, shouldAdvanceTime: true });
  const transfers = await desk.send(file).finally(vi.useRealTimers);
  await desk.practice.sendAs('base', desk.role, { to: desk.account });
  await sendFrom(other, file);

  node.meddle = undefined;
  await desk.practice.controls.advance(0);
  const [failed] = await desk.until(transfers, ({ status, final }) => status === 'failed' && final);
  expect(failed!.resendAdvice).toMatchObject({ verdict: 'unknown' });
  await desk.api.history.recover({});

  await expect(desk.api.transfers.resend(transfers[0]!)).rejects.toThrow(/same terms was found/);
  expect(await desk.received(file)).toEqual([usdc('100')]);
});

test.each([1, 3])(
  'of %i rows at one nonce, only those whose references the transaction names are delivered',
  async (count) => {
    const other = otherHome();
    const theirs = rows(count, HERE).map((each, index) => ({ ...each, reference: `INV-${index}` }));
    const ours = theirs.with(0, { ...theirs[0]!, reference: 'ANOTHER-INVOICE' });

    const node = await desk.proxyNode('base', swallow);
    const transfers = await desk.send(ours);
    const raw = node.requests.findLast(({ method }) => method === SEND).params[0];
    expect(parseTransaction(raw).data).not.toContain(stringToHex('ANOTHER').slice(2));
    await sendFrom(other, theirs);

    const ended = await desk.until(transfers, ({ status }) => status !== 'sending');
    expect(ended.map(({ status }) => status)).toEqual(
      ours.map((_, index) => (index === 0 ? 'failed' : 'delivered')),
    );

    // The payment that took its nonce is not mistaken for it by a recovery either.
    const recovered = await desk.api.history.recover({});
    expect(recovered.find(({ chain }) => chain === 'base')).toMatchObject({ found: 1 });
    expect(await desk.spent()).toBe(usdc('100') * BigInt(count));
  },
);

test('a recovered payment raises a caution on any other amount to its recipient', async () => {
  const invoice = row({ ...HERE, reference: 'INV-1' });
  await sendFrom(otherHome(), [invoice]);
  await desk.api.history.recover({});

  const { errors, warnings } = await desk.plan([row(HERE), { ...invoice, amount: '110' }]);
  expect(errors).toEqual([]);
  expect(warnings.filter(({ code }) => code === 'found_payment')).toMatchObject([
    { line: 3, message: expect.stringContaining('100.00 USDC') },
  ]);
});
