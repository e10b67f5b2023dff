import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BLOCKED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { codesOf, deskForEachTest, PAST_REWARD, usdc } from '../support/desk.ts';
import { csv, row, rows } from '../support/files.ts';
import { SILENCE } from '../support/proxy.ts';

const desk = deskForEachTest();
const HERE = { chain: 'base' };

test('the same file, sorted and saved as JSON, resumes its batch and says when it was paid', async () => {
  const file = rows(3, HERE);
  const paid = await desk.pay(file);

  const text = JSON.stringify({ transfers: file.toReversed() });
  const again = await desk.api.batches.plan({ name: 'other.json', text });

  expect(again.transfers.map(({ id }) => id)).toEqual(paid.map(({ id }) => id).toReversed());
  expect(again.warnings).toMatchObject([
    { code: 'already_paid', message: expect.stringMatching(/was paid on \d{4}/) },
  ]);
  await desk.poll(paid);
  expect(await desk.spent()).toBe(usdc('300'));
});

test('two equal rows in one file are both paid, with a warning, and only once each', async () => {
  const twice = row();
  const planned = await desk.plan([twice, twice]);
  expect(planned.warnings).toContainEqual(expect.objectContaining({ code: 'repeat', line: 3 }));

  await desk.until(await desk.approve(planned), 'delivered');
  await desk.poll((await desk.plan([twice, twice])).transfers);
  expect(await desk.received([twice])).toEqual([usdc('200')]);
});

test('another file that repeats a payment is refused, unless it is said to be a new one', async () => {
  const [old, added] = [row(HERE), row(HERE)];
  await desk.pay([old]);

  const refused = await desk.plan([added, old]);
  expect(refused).toMatchObject({ batch: null, errors: [{ code: 'repeat', line: 3 }] });

  await desk.pay([added, old], 'delivered', { again: true });
  expect(await desk.received([old, added])).toEqual([usdc('200'), usdc('100')]);
});

test('giving a paid row a reference, or taking its reference away, does not pay it again', async () => {
  const [bare, named] = [row(HERE), row({ ...HERE, reference: 'A' })];
  await desk.pay([bare, named]);

  expect(codesOf((await desk.plan([{ ...bare, reference: 'B' }])).errors)).toEqual(['repeat']);
  expect(codesOf((await desk.plan([{ ...named, reference: '' }])).errors)).toEqual(['repeat']);
});

test('a new payment of the same file, cut off and asked for again, is made once', async () => {
  const file = rows(2, HERE);
  await desk.pay(file);

  const first = await desk.approve(await desk.plan(file, { again: true }));
  const second = await desk.plan(file, { again: true });
  expect(second.transfers.map(({ id }) => id)).toEqual(first.map(({ id }) => id));

  await desk.until(first, 'delivered');
  expect(await desk.received(file)).toEqual([usdc('200'), usdc('200')]);
});

test('an "again" that was never approved does not make a later plain request pay', async () => {
  const [file, added] = [[row(HERE)], row(HERE)];
  const [paid] = await desk.pay(file);
  await desk.plan(file, { again: true });
  await desk.plan([...file, added], { again: true });

  expect(await desk.plan(file)).toMatchObject({
    transfers: [{ id: paid!.id }],
    warnings: [{ code: 'already_paid' }],
  });
  expect((await desk.plan([...file, added])).errors).toMatchObject([{ code: 'repeat', line: 2 }]);
});

test('a row that was taken out of an "again" comes back only with another', async () => {
  const file = rows(2, HERE);
  const planned = await desk.plan(file, { again: true });
  await desk.approve(await desk.api.transfers.discard(planned.transfers[1]!));
  await desk.pay([file[1]!]);

  expect((await desk.plan(file)).errors).toMatchObject([{ code: 'repeat', line: 3 }]);
});

test('a command that pays again, and dies once the money has landed, does not pay when rerun', async () => {
  const file = [row(HERE)];
  const payAgain = () => desk.command('pay', desk.file(file), '--again', '--yes', '--wait');
  await desk.pay(file);
  // All that the command would have done, but for telling its caller.
  await desk.pay(file, 'delivered', { again: true });

  expect((await payAgain()).stderr).toContain('This file was paid on');
  expect(await desk.received(file)).toEqual([usdc('200')]);

  await payAgain();
  await payAgain();
  expect(await desk.received(file)).toEqual([usdc('400')]);
});

test.each(['A', ''])(
  'a refunded row with reference "%s", paid by a corrected file, cannot be resent too',
  async (reference) => {
    await desk.practice.controls.setSolver('off');
    const invoice = row({ reference });
    const stuck = await desk.pay([invoice], 'in_flight');
    await desk.practice.controls.advance(PAST_REWARD);
    await desk.api.refunds.send({ ids: [stuck[0]!.id] });
    await desk.until(stuck, 'refunded');
    await desk.practice.controls.advance(0);
    await desk.practice.controls.setSolver('normal');

    await desk.plan([invoice, row({ recipient: BLOCKED_RECIPIENT })]);
    const [paid] = await desk.pay([invoice, row()]);

    await expect(desk.api.transfers.resend(stuck[0]!)).rejects.toThrow(paid!.id);
    expect(await desk.received([invoice])).toEqual([usdc('100')]);
  },
);

test('a file takes over from a resend that is still a draft, and the reference still finds the escrow', async () => {
  await desk.practice.controls.setSolver('off');
  const invoice = row({ reference: 'A' });
  const stuck = await desk.pay([invoice], 'in_flight');
  await desk.practice.controls.advance(PAST_REWARD);
  await desk.practice.controls.setSolver('normal');

  await desk.api.transfers.resend({ id: 'A' });
  const [paid] = await desk.pay([invoice, row()]);
  expect(await desk.poll(stuck)).toMatchObject([{ canResend: false, resentAs: paid!.id }]);

  expect(await desk.api.refunds.send({ ids: ['A'] })).toMatchObject({
    refusals: [],
    transfers: [{ id: stuck[0]!.id }],
  });
  await desk.until(stuck, 'refunded');
});

test('a reference that is paid is not paid again from another file, even when told again', async () => {
  const [old, added] = [row({ ...HERE, reference: 'A' }), row({ ...HERE, reference: 'B' })];
  const [paid] = await desk.pay([old]);

  const both = await desk.pay([old, added], 'delivered', { again: true });

  expect(both[0]!.id).toBe(paid!.id);
  expect(await desk.received([old, added])).toEqual([usdc('100'), usdc('100')]);
});

test('a reference on other terms is an error that check reports too, and the file pays nothing', async () => {
  const invoice = row({ ...HERE, reference: 'A' });
  await desk.pay([invoice]);
  const changed = [row(HERE), { ...invoice, amount: '101' }];

  const message = expect.stringMatching(/is delivered\. .* give it a reference of its own\.$/);
  const error = { code: 'reference_in_use', line: 3, column: 'reference', message };
  expect(await desk.plan(changed)).toMatchObject({ batch: null, errors: [error] });
  expect((await desk.api.files.check({ name: 'f', text: csv(changed) })).errors).toMatchObject([
    error,
  ]);
  expect(await desk.spent()).toBe(usdc('100'));
});

test('a planned reference takes new terms once it is discarded', async () => {
  const invoice = row({ ...HERE, reference: 'A' });
  const changed = [{ ...invoice, amount: '7' }];
  const { batch } = await desk.plan([invoice]);
  expect(codesOf((await desk.plan(changed)).errors)).toEqual(['reference_in_use']);

  const { transfers } = await desk.api.batches.discard({ batch: batch!.id });
  expect(transfers).toMatchObject([{ status: 'failed', final: true }]);

  await desk.pay(changed);
  expect(await desk.received(changed)).toEqual([usdc('7')]);
});

test('a reference takes new terms once its refund is final, and the old one cannot then be resent', async () => {
  await desk.practice.controls.setSolver('off');
  const invoice = row({ reference: 'A' });
  const changed = [{ ...invoice, ...HERE }];
  const stuck = await desk.pay([invoice], 'in_flight');

  await desk.practice.controls.advance(PAST_REWARD);
  expect(codesOf((await desk.plan(changed)).errors)).toEqual(['reference_in_use']);

  await desk.api.refunds.send({ ids: ['A'] });
  await desk.until(stuck, 'refunded');
  await desk.practice.controls.advance(0);
  const [paid] = await desk.pay(changed);

  await expect(desk.api.transfers.resend({ id: stuck[0]!.id })).rejects.toThrow(paid!.id);
  expect(await desk.spent()).toBe(usdc('100'));
});

test('a corrected file takes the place of a plan that had errors', async () => {
  const sound = row({ reference: 'A' });
  const broken = await desk.plan([sound, row({ reference: 'B', recipient: BLOCKED_RECIPIENT })]);
  expect(codesOf(broken.errors)).toEqual(['would_revert']);

  const corrected = [sound, row({ reference: 'B' })];
  await desk.pay(corrected);

  expect((await desk.api.batches.get({ batch: broken.batch!.id })).counts).toEqual({ failed: 2 });
  expect(await desk.received(corrected)).toEqual([usdc('100'), usdc('100')]);
});

test('a reference that two unsigned files share is paid by one of them', async () => {
  const shared = row({ ...HERE, reference: 'A' });
  const first = await desk.plan([shared, row(HERE)]);
  await desk.pay([shared, row(HERE)]);

  await expect(desk.approve(first)).rejects.toThrow(/took over 1 transfer/);
  await desk.approve(await desk.api.batches.replan({ batch: first.batch!.id }));
  await desk.until([first.transfers[1]!], 'delivered');

  expect(await desk.received([shared])).toEqual([usdc('100')]);
  expect(await desk.spent()).toBe(usdc('300'));
});

test('two desks that plan, approve and sign one file at once pay it once', async () => {
  const file = [...rows(3), ...rows(3, HERE)];

  const batches = await Promise.all(
    [desk.api, desk.twin()].map(async (api) => {
      const { batch } = await api.batches.plan({ name: 'f', text: csv(file) });
      const approval = { batch: batch!.id, digest: batch!.review.digest };
      await Promise.all([api.batches.approve(approval), api.batches.approve(approval)]);
      await api.sync({});
      return batch!.id;
    }),
  );

  expect(batches[0]).toBe(batches[1]);
  await desk.until((await desk.api.transfers.list({})).transfers, 'delivered');
  expect(await desk.received(file)).toEqual(file.map(() => usdc('100')));
});

test('an approval is refused once the plan has changed', async () => {
  const file = [row()];
  const shown = await desk.plan(file, { rewardBps: 1 });
  await desk.plan(file, { rewardBps: 50 });

  await expect(desk.approve(shown)).rejects.toThrow(/has changed since it was shown/);
  await desk.poll(shown.transfers);
  expect(await desk.nonce()).toBe(0);
});

test('a new journal does not pay until the history that it lacks is acknowledged', async () => {
  const file = [row(HERE)];
  await desk.pay(file);
  const { api } = desk.newHome();

  // From another chain, too: the file may have been paid from any.
  const source = { name: 'f', text: csv(file), options: { from: 'ethereum' } };
  const blocked = await api.batches.plan(source);
  expect(blocked.errors).toMatchObject([
    { code: 'journal_behind', message: expect.stringMatching(/1 transaction on base/) },
  ]);

  const approval = { batch: blocked.batch!.id, digest: blocked.batch!.review.digest };
  await expect(api.batches.approve(approval)).rejects.toThrow(/does not know/);

  expect(await api.history.acknowledge()).toMatchObject([{ account: desk.account, chain: 'base' }]);
  expect((await api.batches.plan(source)).errors).toEqual([]);
});

test('a chain that gives no answer stops a journal that has never seen it, and only warns one that has', async () => {
  const file = [row({ chain: 'ethereum', from_chain: 'ethereum' })];
  await desk.pay(file);
  await desk.proxyNode('ethereum', () => SILENCE);

  const source = { name: 'f', text: csv([row(HERE)]) };
  expect(codesOf((await desk.newHome().api.batches.plan(source)).errors)).toEqual([
    'history_unchecked',
  ]);
  expect(await desk.api.batches.plan(source)).toMatchObject({
    errors: [],
    warnings: [{ code: 'history_unchecked' }, {}],
  });
});

test("no rail pays any rail's own contract", async () => {
  const { chains, rails } = desk.practice.config;
  const { portal, prover } = rails.eco!.contracts.base!;
  const recipients = [chains.base!.batchPublisher!, chains.base!.multicall!, portal, prover];

  const { errors } = await desk.plan(
    recipients.flatMap((recipient) => [row({ recipient }), row({ ...HERE, recipient })]),
  );
  expect(errors.map(({ message }) => message)).toEqual(
    Array(8).fill(expect.stringContaining('would be lost')),
  );
});

test('a restored journal signs nothing of a batch that it had approved, and still refunds', async () => {
  await desk.practice.controls.setSolver('off');
  const [stuck] = await desk.pay([row()], 'in_flight');
  const file = [row(HERE)];
  const approved = await desk.approve(await desk.plan(file));

  const restored = desk.newHome();
  await desk.home.storage.backUp(join(restored.path, 'journal.sqlite'));
  await desk.until(approved, 'delivered');

  await restored.api.sync({});
  const batch = await restored.api.batches.get({ batch: approved[0]!.batch });
  expect(batch).toMatchObject({
    approval: 'draft',
    review: { errors: [{ code: 'journal_behind' }] },
  });

  await desk.practice.controls.advance(PAST_REWARD);
  await restored.api.refunds.send({ ids: [stuck!.id] });
  expect(await desk.spent()).toBe(usdc('100'));
  expect(await desk.received(file)).toEqual([usdc('100')]);
});

test('a transaction from another wallet that moves no token does not stop the desk', async () => {
  await desk.practice.sendAs('base', desk.role, { to: desk.account });

  await desk.pay([row(HERE)]);
  expect(await desk.nonce()).toBe(2);
});
