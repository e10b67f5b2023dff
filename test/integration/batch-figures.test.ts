import { numberToHex } from 'viem';
import { expect, test } from 'vitest';
import { fortuneFor } from '../../src/main/chains/evm/balance-slot.ts';
import { sharesOf } from '../../src/shared/batch-figures.ts';
import { deskForEachTest, PAST_REWARD, usdc } from '../support/desk.ts';
import { row, rows } from '../support/files.ts';
import { noticeOfEnd } from '../support/notices.ts';

const desk = deskForEachTest();

const HERE = { chain: 'base' };

async function standing(batch: string) {
  const { figures } = await desk.api.batches.get({ batch });
  return [figures.state, ...sharesOf(figures).map(({ words }) => words)];
}

async function needs() {
  const { needs: all } = await desk.api.overview.needs({ limit: 10 });
  return all.map(({ kind, amounts }) => [kind, amounts[0]!.amount]);
}

/** With no transaction, which the journal would take for a payment that it does not know. */
async function setBalance(amount: bigint): Promise<void> {
  desk.skipAudit('The balance is written straight into the token.');
  const chain = await (await desk.home.open()).chains.views()(HERE);
  const address = desk.practice.token('base', 'USDC');
  const { slot } = (await fortuneFor(chain, address, desk.account))!;

  const client = desk.practice.client('base');
  await client.setStorageAt({ address, index: slot, value: numberToHex(amount, { size: 32 }) });
  await client.mine({ blocks: 1 });
}

test('a batch that stops midway is counted from what is still unsigned', async () => {
  const file = rows(520, HERE);
  const transfers = await desk.send(file);
  const { batch } = transfers[0]!;

  await desk.api.batches.pause({ batch });
  await desk.until(transfers.slice(0, 250), 'delivered');
  expect(await needs()).toEqual([['paused', usdc('27000')]]);
  expect((await desk.api.transfers.list({ needsYou: true, limit: 1 })).total).toBe(270);

  const status = await desk.command('status');
  expect(status).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/Paused +27,000.00 USDC/),
  });

  await setBalance(usdc('1000'));
  await desk.api.batches.resume({ batch });
  await desk.poll([]);

  expect((await desk.api.batches.get({ batch })).review).toMatchObject({
    transfers: 270,
    payouts: [{ amount: usdc('27000') }],
    outflows: [{ before: usdc('1000'), after: -usdc('26000') }],
    errors: [{ message: expect.stringContaining('a shortfall of 26,000.00 USDC') }],
  });
  expect(await needs()).toEqual([['blocked', usdc('27000')]]);

  await expect(desk.api.batches.discard({ batch, unsigned: 520 })).rejects.toThrow(/now has 270/);
  await desk.api.batches.discard({ batch, unsigned: 270 });
  expect(await standing(batch)).toEqual(['partial', '250 delivered', '270 discarded']);
  expect(await noticeOfEnd(desk, batch)).toMatchObject({
    title: 'Ended: payouts.csv',
    body: '250 delivered (25,000.00 USDC) and 270 discarded (27,000.00 USDC).',
  });
  expect(await desk.command('status', '--json')).toMatchObject({ status: 0, json: { needs: [] } });
});

test('a discarded row counts once it is paid, by its own file or by another', async () => {
  const [named, bare, twin] = [row({ ...HERE, reference: 'INV-2' }), row(HERE), row(HERE)];
  const file = [row(HERE), named, bare, twin, twin];
  const { batch, transfers } = await desk.plan(file);
  const { id } = batch!;

  for (const dropped of transfers.slice(1)) await desk.api.transfers.discard(dropped);
  await desk.approve(await desk.api.batches.replan({ batch: id }));
  await desk.until(transfers.slice(0, 1), 'delivered');
  expect(await standing(id)).toEqual(['partial', '1 delivered', '4 discarded']);

  // One payment cannot stand for two rows, and another reference is another payment.
  const [later] = await desk.pay([named, twin, { ...named, reference: 'INV-3' }]);
  expect(await standing(id)).toEqual(['partial', '3 delivered', '2 discarded']);
  expect((await desk.api.batches.get({ batch: id })).figures.successors).toEqual([
    { batch: later!.batch, name: 'payouts.csv', transfers: 2 },
  ]);
});

test('an approval that the balance no longer covers shows that balance', async () => {
  const planned = await desk.plan([row(HERE)]);
  await setBalance(usdc('40'));

  await expect(desk.approve(planned)).rejects.toThrow(/shortfall of 60.00 USDC/);
  const { review } = await desk.api.batches.get({ batch: planned.batch!.id });
  expect(review.outflows).toMatchObject([{ before: usdc('40') }]);
});

test('a file that is run again says what was paid before, and completes its batch', async () => {
  const file = [row(HERE), row(HERE), row({ ...HERE, reference: 'INV-1' })];
  const { batch, transfers } = await desk.plan(file);
  const { id } = batch!;
  for (const dropped of transfers.slice(1)) await desk.api.transfers.discard(dropped);
  await desk.approve(await desk.api.batches.replan({ batch: id }));
  await desk.until(transfers.slice(0, 1), 'delivered');

  const again = await desk.plan(file);
  expect(again.warnings.find(({ code }) => code === 'already_paid')?.message).toMatch(
    /^Part of this file was signed .* That leaves 2 rows unsigned/,
  );
  await desk.until(await desk.approve(again), 'delivered');
  expect(await standing(id)).toEqual(['delivered', '3 delivered']);

  const { stdout, stderr } = await desk.command('pay', desk.file(file), '--yes');
  for (const text of [stdout, stderr]) expect(text).toMatch(/^Nothing new was paid/);
  expect(stdout).toContain(`Batch ${id}, delivered: 3 delivered (300.00 USDC).`);
  expect(await desk.received(file)).toEqual(file.map(() => usdc('100')));
});

test('a refunded row follows its resend, and is unpaid again if that is discarded', async () => {
  await desk.practice.controls.setSolver('off');
  const [sent] = await desk.pay([row()], 'in_flight');
  const { id, batch } = sent!;
  await desk.practice.controls.advance(PAST_REWARD);
  await desk.api.refunds.send({ ids: [id] });
  await desk.until([{ id }], 'refunded');
  await desk.practice.controls.setSolver('normal');

  const draft = await desk.api.transfers.resend({ id });
  expect(await standing(batch)).toEqual(['resending', '1 planned again']);
  await desk.api.batches.discard({ batch: draft.batch!.id });
  expect(await standing(batch)).toEqual(['undelivered', '1 refunded']);
  expect((await desk.api.transfers.list({ needsYou: true })).transfers).toMatchObject([{ id }]);

  const resent = await desk.api.transfers.resend({ id });
  await desk.until(await desk.approve(resent), 'delivered');
  expect(await standing(batch)).toEqual(['delivered', '1 delivered']);
  expect(await standing(draft.batch!.id)).toEqual(['discarded', '1 discarded']);
  expect((await desk.api.batches.get({ batch })).figures.successors).toMatchObject([
    { batch: resent.batch!.id },
  ]);
});
