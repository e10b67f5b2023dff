import { parseUnits } from 'viem';
import { expect, onTestFinished, test } from 'vitest';
import { openConsole } from '../../src/main/hosts/console.ts';
import type { Notice } from '../../src/shared/desk-event.ts';
import { BLOCKED_RECIPIENT, UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { deskForEachTest, PAST_REWARD, STOCK, usdc } from '../support/desk.ts';
import { csv, row } from '../support/files.ts';
import { SILENCE } from '../support/proxy.ts';

const desk = deskForEachTest();

const unserved = (amount: string) => row({ recipient: UNSERVED_RECIPIENT, amount });
const needs = async () =>
  (await desk.api.overview.needs({ limit: 10 })).needs.map(({ kind, amounts }) => [
    kind,
    amounts[0]!.amount,
  ]);

test('balances come from the chains, and one that is silent shows as unknown, not as nothing', async () => {
  await desk.pay([row({ chain: 'base', amount: '0.000001' })]);
  await desk.practice.client('ethereum').setBalance({ address: desk.account, value: 1_000n });
  await desk.proxyNode('arbitrum', () => SILENCE);

  const [ethereum, base, arbitrum] = await desk.api.overview.balances();
  expect(ethereum).toMatchObject({ gas: { amount: 1_000n, transfers: 0, low: true } });
  expect(base).toMatchObject({
    tokens: [{ token: 'USDC', amount: usdc(STOCK) - 1n }],
    gas: { low: false },
  });
  expect(arbitrum).toEqual({
    account: desk.role,
    address: desk.account,
    chain: 'arbitrum',
    trouble: expect.stringContaining('no answer'),
  });
});

test('volume is exact to the last digit, and each rail shows what it cost', async () => {
  const dai = { token: 'DAI', chain: 'ethereum', amount: '300000.000000000000000001' };
  await desk.pay([row(dai), row(dai), row(), row({ amount: '300' })], 'delivered', {
    rewardBps: 20,
  });
  await desk.pay([unserved('55')], 'in_flight');
  await desk.plan([row()]);

  const { days, rails } = await desk.api.overview.activity({ days: 3 });
  expect(days).toHaveLength(3);
  expect(days.flatMap(({ amounts }) => amounts)).toEqual([
    { token: 'DAI', decimals: 18, amount: parseUnits('600000.000000000000000002', 18) },
    { token: 'USDC', decimals: 6, amount: usdc('400') },
  ]);
  expect(rails).toMatchObject([
    { rail: 'direct', transfers: 2, feeBps: 0, seconds: { median: 0 } },
    { rail: 'eco', transfers: 2, feeBps: expect.closeTo(20) },
  ]);
  expect(await desk.api.overview.totals()).toMatchObject({
    onTheWay: { transfers: 1, amounts: [{ amount: usdc('55') }] },
    unsent: 0,
  });
});

test('what needs a person is listed by size, until it is dealt with', async () => {
  const stuck = await desk.pay([unserved('200'), unserved('900')], 'in_flight', { rewardBps: 0 });
  await desk.plan([row({ amount: '500' })]);
  await desk.plan([row({ recipient: BLOCKED_RECIPIENT, amount: '200' })]);
  await desk.practice.controls.advance(PAST_REWARD);
  await desk.until(stuck, 'refundable');

  expect(await needs()).toEqual([
    ['refundable', usdc('900')],
    ['review', usdc('500')],
    ['refundable', usdc('200')],
    ['blocked', usdc('200')],
  ]);
  expect((await desk.api.overview.totals()).dueBack.amounts).toMatchObject([
    { amount: usdc('1100') },
  ]);
  await expect(desk.api.transfers.dismiss(stuck[0]!)).rejects.toThrow(/money to reclaim/);

  await desk.api.refunds.send({ ids: stuck.map(({ id }) => id) });
  await desk.until(stuck, 'refunded');
  expect((await needs())[0]).toEqual(['unpaid', usdc('900')]);

  await desk.api.transfers.dismiss(stuck[0]!);
  await desk.api.transfers.resend(stuck[1]!);
  expect(await needs()).toEqual([
    ['review', usdc('900')],
    ['review', usdc('500')],
    ['blocked', usdc('200')],
  ]);
});

test('an open desk tells of a batch that has ended, and of money to reclaim, once each', async () => {
  await desk.pay([row({ chain: 'base' })]);
  const [stuck] = await desk.pay([unserved('200')], 'in_flight');

  const { context, close } = await openConsole(desk.folder, { say() {} });
  onTestFinished(close);
  const notices: Notice[] = [];
  void (async () => {
    for await (const event of context.events(undefined)) {
      if (event.kind === 'notice') notices.push(event.notice);
    }
  })();

  const name = 'December payouts to contractors in Europe, as approved.csv';
  const text = csv([row(), row()]);
  const [paid] = await desk.approve(await desk.api.batches.plan({ name, text, options: {} }));
  await expect.poll(() => notices).toHaveLength(1);
  await desk.practice.controls.advance(PAST_REWARD);
  await expect.poll(() => notices).toHaveLength(3);

  expect(notices).toMatchObject([
    {
      title: `Delivered: ${name}`,
      body: '200.00 USDC in 2 transfers.',
      place: { batch: paid!.batch },
    },
    { title: 'Not all delivered: payouts.csv', needsSomeone: true },
    { title: 'Money to reclaim', place: { transfer: stuck!.id } },
  ]);
});

test('one search finds transfers by note and by name, and batches and contacts too', async () => {
  const [named, noted] = [row(), row()];
  const { transfers, batch } = await desk.plan([named, noted, row()]);
  await desk.api.contacts.save({ address: named.recipient, name: 'Ärzte 100%' });
  await desk.api.transfers.addNote({ id: transfers[1]!.id, text: 'Ticket <b>4711</b>' });

  expect(await desk.api.search({ text: 'ärzte 100%' })).toMatchObject({
    transfers: { total: 1, transfers: [{ recipient: named.recipient }] },
    contacts: [{ name: 'Ärzte 100%' }],
    batches: [],
  });
  expect((await desk.api.search({ text: '<B>4711' })).transfers.transfers).toMatchObject([
    { recipient: noted.recipient },
  ]);
  expect((await desk.api.search({ text: 'PAYOUTS' })).batches).toMatchObject([{ id: batch!.id }]);
  expect(await desk.api.transfers.notes(transfers[1]!)).toMatchObject([
    { text: 'Ticket <b>4711</b>' },
  ]);
});

test('a name in the address book means one address, and hides nothing', async () => {
  const [{ recipient: one }, { recipient: other }] = [row(), row()];
  const save = (name: string) => desk.api.contacts.save({ address: other, name });
  await desk.api.contacts.save({ address: one, name: 'Audit  firm ' });

  await expect(save('AUDIT FIRM')).rejects.toThrow(`already names ${one}`);
  await expect(save(desk.role)).rejects.toThrow(`already names ${desk.account}`);
  await expect(save('Audit\u200b firm')).rejects.toThrow(/invisible/);
  await expect(save(one)).rejects.toThrow(/taken for an address/);

  await desk.api.contacts.remove({ address: one });
  await save('Audit firm');
  expect(await desk.api.contacts.list()).toEqual([{ address: other, name: 'Audit firm' }]);
});
