// Each test makes a situation on the chains, reads its diagnosis, and takes the next step.
import { encodeFunctionData, type Hex } from 'viem';
import { expect, test } from 'vitest';
import { PORTAL_ABI } from '../../src/main/rails/eco/contracts.ts';
import type { TransferView } from '../../src/shared/views.ts';
import { deskForEachTest, PAST_REWARD, PAST_ROUTE, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { newAddress } from '../support/practice-intents.ts';
import { onMethod, rpcError, SILENCE } from '../support/proxy.ts';
import { diagnosed, only, strangersIntent } from '../support/support.ts';

const desk = deskForEachTest();

async function refundAsAnybody(transfer: TransferView): Promise<void> {
  const { portal, destination, routeHash, reward } = await desk.order(transfer);
  const data = encodeFunctionData({
    abi: PORTAL_ABI,
    functionName: 'refund',
    args: [destination, routeHash, reward],
  });
  await desk.practice.sendAs('base', 'passer-by', { to: portal, data });
}

test('not signed, never broadcast and not looked up are each told apart, and a sync delivers', async () => {
  const file = [row({ chain: 'base' })];
  const planned = await desk.plan(file);
  const [transfer] = planned.transfers;
  await diagnosed(desk, transfer!, 'not_signed');

  const node = await desk.proxyNode(
    'base',
    onMethod('eth_sendRawTransaction', (request) => rpcError(request, 'txpool is full')),
  );
  await desk.poll(await desk.approve(planned));
  expect((await diagnosed(desk, transfer!, 'never_broadcast')).diagnosis).toMatchObject({
    summary: expect.stringMatching(/txpool is full/),
    where: `100.00 USDC is still with ${desk.account} on base.`,
    step: 'sync',
  });

  node.meddle = () => SILENCE;
  expect((await diagnosed(desk, transfer!, 'unknown')).diagnosis.reply).toMatch(
    /could not be checked/,
  );

  node.meddle = undefined;
  await desk.api.sync({});
  const { diagnosis, originTx } = await diagnosed(desk, transfer!, 'delivered');
  expect(diagnosis.reply).toContain(
    `was delivered. The delivery is transaction ${originTx} on Base`,
  );
  expect(await desk.received(file)).toEqual([usdc('100')]);
});

test('one that reverted is resent, and a stranger is told the same of its hash', async () => {
  const file = [row({ chain: 'base' })];
  await desk.proxyNode(
    'base',
    onMethod('eth_sendRawTransaction', async (_, forward) => {
      await desk.practice.block('base', file[0]!.recipient);
      return forward();
    }),
  );
  const [sent] = await desk.send(file);
  const { originTx } = await diagnosed(desk, sent!, 'reverted');

  const { remarks } = await desk.newHome().api.support.investigate({ text: originTx as Hex });
  expect(remarks).toEqual([expect.stringMatching(/reverted, so nothing but gas left/)]);

  await desk.proxyNode('base');
  await desk.practice.unblock('base', file[0]!.recipient);
  await desk.practice.controls.advance(1);
  const draft = await desk.api.transfers.resend(sent!);
  expect((await diagnosed(desk, sent!, 'reverted')).diagnosis).toMatchObject({
    next: expect.stringContaining('has taken it over, and is planned'),
    reply: expect.stringContaining('That one has not been sent yet.'),
  });
  const again = await desk.approve(draft);
  await desk.until(again, 'delivered');
  expect(await desk.spent()).toBe(usdc('100'));

  expect((await diagnosed(desk, sent!, 'reverted')).diagnosis).toMatchObject({
    next: expect.stringContaining(again[0]!.id),
    step: null,
    reply: expect.stringContaining('A new transfer takes its place. That one was delivered.'),
  });
});

test('one that waits is slow, then expired, then refundable, and is refunded', async () => {
  const { controls } = desk.practice;
  await controls.setSolver('off');
  const [sent] = await desk.pay([row()], 'in_flight');
  const { vault, reward } = await desk.order(sent!);

  await controls.advance(200);
  expect((await diagnosed(desk, sent!, 'slow')).diagnosis.where).toBe(
    `100.058731 USDC is in the vault ${vault} on base.`,
  );

  await controls.advance(PAST_ROUTE);
  const { diagnosis, resendAdvice } = await diagnosed(desk, sent!, 'expired');
  expect(Date.parse(diagnosis.earliest!) / 1000).toBe(Number(reward.deadline));
  expect(resendAdvice!.verdict).toBe('safe');
  expect(diagnosis.next).toBe(`Refund it once its escrow opens. ${resendAdvice!.reason}`);

  await controls.advance(PAST_REWARD);
  await diagnosed(desk, sent!, 'refundable');
  await desk.api.refunds.send({ ids: [sent!.id] });
  await diagnosed(desk, sent!, 'refunded');
  expect(await desk.spent()).toBe(0n);
});

test('a reward below the amount, or far below the quote, is too low, and comes back in the end', async () => {
  await desk.practice.controls.setSolver('off');
  const short = await only(desk, (await strangersIntent(desk, { reward: usdc('99') })).hash);
  expect(short.diagnosis).toMatchObject({
    code: 'reward_too_low',
    summary: expect.stringMatching(/1.00 USDC less/),
  });

  const [mean] = await desk.pay([row()], 'in_flight', { rewardBps: 1 });
  await desk.practice.controls.advance(600);
  expect((await diagnosed(desk, mean!, 'reward_too_low')).diagnosis.summary).toMatch(
    /fee of 0.01 USDC, and today's quote asks 0.058731/,
  );

  await desk.practice.controls.advance(PAST_REWARD);
  await desk.api.refunds.send({ ids: [mean!.id] });
  await diagnosed(desk, mean!, 'refunded');
  expect(await desk.spent()).toBe(0n);
});

test('a delivery that would revert says why, and is made once that is put right', async () => {
  const file = [row()];
  await desk.practice.controls.setSolver('off');
  const [sent] = await desk.pay(file, 'in_flight');
  await desk.practice.block('arbitrum', file[0]!.recipient);
  expect((await diagnosed(desk, sent!, 'calls_would_revert')).diagnosis.summary).toMatch(/block/);

  await desk.practice.unblock('arbitrum', file[0]!.recipient);
  await desk.practice.controls.setSolver('normal');
  await diagnosed(desk, sent!, 'delivered');
  expect(await desk.received(file)).toEqual([usdc('100')]);
});

test("a stranger's refund is of nothing once the solver is paid, and of the solver's money before", async () => {
  const [settled] = await desk.pay([row()]);
  await desk.until([settled!], ({ stages }) => stages.at(-1)!.name === 'withdrawn');
  await refundAsAnybody(settled!);
  expect(await diagnosed(desk, settled!, 'refunded_nothing_moved')).toMatchObject({
    status: 'delivered',
    refund: null,
  });

  await desk.practice.controls.setSolver('no-proof');
  const [unproven] = await desk.pay([row()]);
  await diagnosed(desk, unproven!, 'not_proven');

  await desk.practice.controls.advance(PAST_REWARD);
  await refundAsAnybody(unproven!);
  expect(await diagnosed(desk, unproven!, 'delivered_and_refunded')).toMatchObject({
    canResend: false,
  });
  expect(await desk.spent()).toBe(settled!.from.spend);
});

test('a prover with no code locks the money, and no refund is offered', async () => {
  const { hash } = await strangersIntent(desk, { prover: newAddress() });
  await desk.practice.controls.advance(PAST_REWARD);

  const locked = await only(desk, hash);
  expect(locked).toMatchObject({
    status: 'attention',
    reclaim: null,
    diagnosis: { code: 'prover_missing', step: null },
  });
  await expect(refundAsAnybody(locked)).rejects.toThrow(/revert/);
});

test('actions that fail are delivered to the fallback', async () => {
  const [fallback, payee] = [newAddress(), newAddress()];
  const acting = { ...row(), fallback, actions: [{ do: 'transfer', to: payee, amount: 'all' }] };
  await desk.practice.controls.setSolver('off');
  const planned = await desk.api.batches.plan({
    name: 'a.json',
    text: JSON.stringify({ transfers: [acting] }),
    options: {},
  });
  const [sent] = await desk.until(await desk.approve(planned), 'in_flight');

  await desk.practice.block('arbitrum', payee);
  await desk.practice.controls.setSolver('normal');
  expect((await diagnosed(desk, sent!, 'fell_back')).diagnosis.where).toBe(
    `100.00 USDC went to the fallback, ${fallback}, on arbitrum. 0.058731 USDC went in fees.`,
  );
  expect(await desk.practice.balance('arbitrum', 'USDC', fallback)).toBe(usdc('100'));
});
