import { expect, test } from 'vitest';
import { deskForEachTest, PAST_REWARD, PAST_ROUTE, usdc } from '../support/desk.ts';
import { row, rows } from '../support/files.ts';

const desk = deskForEachTest();

async function stranded(file = [row()], seconds = PAST_REWARD) {
  await desk.practice.controls.setSolver('off');
  const transfers = await desk.pay(file, 'in_flight');
  await desk.practice.controls.advance(seconds);
  return transfers;
}

test('refund --all brings back every token that was escrowed', async () => {
  await stranded([
    ...rows(12, { amount: '1234.567891' }),
    row({ from_chain: 'ethereum', from_token: 'USDT' }),
    row({ from_chain: 'ethereum', from_token: 'DAI' }),
  ]);
  const spent = () =>
    Promise.all([desk.spent(), desk.spent('ethereum', 'USDT'), desk.spent('ethereum', 'DAI')]);
  expect(await spent()).not.toContain(0n);

  const { status, json } = await desk.command('refund', '--all', '--yes', '--json');

  expect(status).toBe(0);
  expect(json.transfers).toHaveLength(14);
  for (const { status, refund, from } of json.transfers) {
    expect({ status, amount: refund.amount }).toEqual({ status: 'refunded', amount: from.spend });
  }
  expect(await spent()).toEqual([0n, 0n, 0n]);

  const nonce = await desk.nonce();
  expect(await desk.command('refund', '--all', '--yes', '--json')).toMatchObject({
    status: 0,
    json: { transfers: [] },
  });
  expect(await desk.nonce()).toBe(nonce);
});

test('a preview shows what would come back, and signs nothing', async () => {
  const [transfer] = await stranded();
  const nonce = await desk.nonce();

  const { refunds } = await desk.api.refunds.preview({});

  expect(refunds).toMatchObject([
    { transfer: transfer!.id, amount: await desk.spent(), to: desk.account, simulated: true },
  ]);
  expect(await desk.nonce()).toBe(nonce);
});

test('a refund before its time is refused, with the time', async () => {
  const [transfer] = await stranded([row()], PAST_ROUTE);

  const { status, stderr } = await desk.command('refund', transfer!.id, '--yes');

  expect(status).toBe(2);
  expect(stderr).toMatch(/cannot be refunded yet.*from \d{4}-\d\d-\d\d \d\d:\d\d UTC/);
});

test('a refund that the token would block is caught by its simulation', async () => {
  const [transfer] = await stranded();
  await desk.practice.block('base', desk.account);
  const nonce = await desk.nonce();

  const { refusals } = await desk.api.refunds.send({ ids: [transfer!.id] });

  expect(refusals).toMatchObject([{ reason: expect.stringContaining('the token blocks') }]);
  expect(refusals[0]!.reason).toContain('"Refund to another address"');
  expect(await desk.nonce()).toBe(nonce);
});

test('two people who refund at once sign one refund', async () => {
  const transfers = await stranded();
  const nonce = await desk.nonce();

  const ids = [transfers[0]!.id];
  await Promise.all([desk.api.refunds.send({ ids }), desk.twin().refunds.send({ ids })]);

  await desk.until(transfers, 'refunded');
  expect(await desk.nonce()).toBe(nonce + 1);
  expect(await desk.spent()).toBe(0n);
});

test('a resend is refused while a solver could deliver, and then pays once however often it is asked', async () => {
  const file = [row({ reference: 'INV-1' })];
  const [first] = await stranded(file, 0);
  expect(await desk.command('resend', first!.id, '--yes')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('could pay twice'),
  });

  await desk.practice.controls.advance(PAST_ROUTE);
  await desk.practice.controls.setSolver('normal');
  const resend = () => desk.command('resend', first!.id, '--yes', '--wait', '--json');
  const [second] = (await resend()).json.transfers;

  expect(second).toMatchObject({ status: 'delivered', reference: 'INV-1' });
  expect((await resend()).json.transfers).toMatchObject([{ id: second.id }]);
  expect((await desk.plan(file)).transfers).toMatchObject([{ id: second.id }]);

  // The first escrow is still the account's.
  await desk.practice.controls.advance(PAST_REWARD);
  await desk.api.refunds.send({ ids: [first!.id] });
  expect(await desk.received(file)).toEqual([usdc('100')]);
  expect(await desk.spent()).toBe(BigInt(second.from.spend));
});

test('a resend waits for a final block past the deadline, and not only the latest', async () => {
  const [transfer] = await stranded([row()], 0);
  for (const client of [desk.practice.client('arbitrum'), desk.practice.client('base')]) {
    await client.setAutomine(false);
    await client.increaseTime({ seconds: PAST_ROUTE });
    await client.mine({ blocks: 1 });
  }

  await desk.until([transfer!], 'refund_pending');
  await expect(desk.api.transfers.resend(transfer!)).rejects.toThrow(/No final block on arbitrum/);
});
