import { expect, test } from 'vitest';
import { deskForEachTest, PAST_REWARD, PAST_ROUTE, usdc } from '../support/desk.ts';
import { type FileRow, row, rows } from '../support/files.ts';

const desk = deskForEachTest({ protocols: ['eco', 'across'] });

const idsOf = (transfers: { id: string }[]) => transfers.map(({ id }) => id);
const resend = (...args: string[]) => desk.command('resend', ...args, '--yes', '--wait', '--json');

/** Each file is a batch that no solver fills before its deadline. */
async function stranded(...files: FileRow[][]) {
  await desk.practice.controls.setSolver('off');
  const transfers = [];
  for (const file of files) transfers.push(...(await desk.pay(file, 'in_flight', { rail: 'eco' })));
  await desk.practice.controls.advance(PAST_ROUTE);
  await desk.practice.controls.setSolver('normal');
  await desk.until(transfers, ({ canResend }) => canResend);
  return transfers;
}

test('a batch is resent once, and each transfer that is left out has its reason', async () => {
  const file = [...rows(3), row({ chain: 'base', rail: 'direct' })];
  await desk.practice.controls.setSolver('off');
  const all = await desk.send(file.map((each) => ({ rail: 'eco', ...each })));
  const [first, second, dismissed, delivered] = all;
  const { batch } = first!;
  await desk.until([delivered!], 'delivered');
  await desk.until(all.slice(0, 3), 'in_flight');

  const early = await resend('--batch', batch);
  expect(early).toMatchObject({ status: 2, json: { batch: null, transfers: [] } });
  expect(early.json.refusals.map(({ reason }: any) => reason)).toEqual(
    all.map(() => expect.stringContaining('pay twice')),
  );

  await desk.practice.controls.advance(PAST_REWARD);
  await desk.practice.controls.setSolver('normal');
  await desk.until(all.slice(0, 3), 'refundable');
  await desk.api.refunds.send({ ids: [dismissed!.id] });
  await desk.until([dismissed!], 'refunded');
  await desk.practice.controls.advance(60);
  await desk.until([dismissed!], ({ final }) => final);
  await desk.api.transfers.dismiss({ id: dismissed!.id, reason: 'Paid by wire' });

  const { status, json } = await resend('--batch', batch);
  expect(status).toBe(1);
  expect(json.transfers).toMatchObject(
    [first, second].map((each) => ({ recipient: each!.recipient, status: 'delivered' })),
  );
  expect(json.refusals).toEqual([
    { transfer: dismissed!.id, reason: expect.stringContaining('Paid by wire'), paid: false },
    { transfer: delivered!.id, reason: expect.stringContaining('It was delivered'), paid: true },
  ]);

  const nonce = await desk.nonce();
  expect((await resend('--batch', batch)).json).toMatchObject({
    batch: json.batch,
    nothingNew: true,
  });
  expect(await resend(first!.id, second!.id, delivered!.id)).toMatchObject({ status: 0 });
  expect((await resend(first!.id)).json.transfers).toMatchObject([{ id: json.transfers[0].id }]);
  expect(await desk.nonce()).toBe(nonce);
  expect(await desk.received(file)).toEqual([usdc('100'), usdc('100'), 0n, usdc('100')]);
});

test('processes that resend overlapping selections at once pay each recipient once', async () => {
  // The journal refuses a second use of a reference, so rows without one are the harder case.
  const file = [row({ reference: 'INV-0' }), ...rows(3)];
  const ids = idsOf(await stranded(file));

  await Promise.allSettled([
    desk.api.transfers.resendMany({ ids: [...ids.slice(0, 3), 'INV-0'] }),
    desk.api.transfers.resendMany({ ids: ids.slice(0, 3) }),
    desk.twin().transfers.resendMany({ ids: ids.slice(1) }),
    desk.twin().transfers.resend({ id: ids[2]! }),
  ]);

  const { transfers } = await desk.api.transfers.list({ status: ['planned'] });
  expect(transfers.map(({ recipient }) => recipient).sort()).toEqual(
    file.map(({ recipient }) => recipient).sort(),
  );
  for (const batch of new Set(transfers.map((each) => each.batch)))
    await desk.approve(await desk.api.batches.whole({ batch }));
  await desk.until(transfers, 'delivered');
  expect(await desk.received(file)).toEqual(file.map(() => usdc('100')));
});

test('a resend never approves a transfer that it did not name, or a rail that it did not ask for', async () => {
  const ids = idsOf(await stranded(rows(3)));
  const { batch } = await desk.api.transfers.resendMany({ ids });
  const nonce = await desk.nonce();

  expect(await resend(ids[0]!)).toMatchObject({ status: 2 });
  for (const args of [ids.slice(1), [...ids, '--rail', 'across']]) {
    const { status, json } = await resend(...args);
    expect(status).toBe(2);
    expect(json.refusals[0].reason).toContain(batch!.id);
  }
  expect(await desk.nonce()).toBe(nonce);
});

test('transfers of several batches and origins go by another rail, and one that it cannot carry is left out', async () => {
  const [fromBase, fromEthereum] = [row({ rail: 'eco' }), row({ from_chain: 'ethereum' })];
  const tooSmall = row({ amount: '0.001' });
  const ids = idsOf(await stranded([fromBase], [fromEthereum], [tooSmall]));

  const { status, json } = await resend(...ids, '--rail', 'across');

  expect(json.refusals).toMatchObject([
    { transfer: ids[2], reason: expect.stringContaining('Across') },
  ]);
  expect(json.transfers).toMatchObject([
    { rail: 'across', status: 'delivered', line: 1, from: { chain: 'base' } },
    { rail: 'across', status: 'delivered', line: 2, from: { chain: 'ethereum' } },
  ]);
  expect(status).toBe(1);
  expect(await desk.received([fromBase, fromEthereum, tooSmall])).toEqual([
    usdc('100'),
    usdc('100'),
    0n,
  ]);
});

test.each([
  [[], /or give --batch/],
  [['a', '--batch', 'b'], /or give --batch/],
  [['a', 'b', '--overrule', 'why'], /one transfer at a time/],
  [['a', 'b'], /No transfer has the id or reference "a"/],
  [['--batch', 'b', '--rail', 'pigeon'], /pigeon/],
])('resend %j is refused', async (args, message) => {
  const { status, stderr } = await desk.command('resend', ...args, '--yes');
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(message) });
});
