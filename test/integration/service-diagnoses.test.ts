// What a rail's service says, or fails to say, is checked against the chains.

import { expect, test, vi } from 'vitest';
import { THIEF } from '../../src/shared/practice-network.ts';
import { deskForEachTest, PAST_REWARD, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { newAddress } from '../support/practice-intents.ts';
import { SILENCE } from '../support/proxy.ts';
import { diagnosed, only, sendStray, withRelayKey } from '../support/support.ts';

const desk = deskForEachTest({ protocols: ['across', 'relay', 'trails'] });

const afresh = (text: string) => desk.newHome().api.support.investigate({ text });

test('a service that misses a deposit, or claims a delivery, is believed no further than the chains', async () => {
  const { controls } = desk.practice;
  await controls.setSolver('off');
  const file = ['across', 'relay', 'trails'].map((rail) => row({ rail }));
  const sent = await desk.pay(file, 'in_flight');
  const relay = await desk.proxyService('relay');
  await controls.advance(120);

  for (const transfer of sent) {
    await controls.setService(transfer.rail, { mode: 'unaware' });
    expect((await diagnosed(desk, transfer, 'unknown_to_service')).diagnosis.step).toBe('sync');

    await controls.setService(transfer.rail, { mode: 'boast' });
    const doubted = await diagnosed(desk, transfer, 'service_disagrees');
    expect(doubted).toMatchObject({ canResend: false, books: { delivered: 0n } });
    await controls.setService(transfer.rail, { mode: 'normal' });
  }
  expect(relay.requests).toContainEqual(expect.objectContaining({ txHash: sent[1]!.originTx }));

  await controls.setSolver('normal');
  for (const transfer of sent) await diagnosed(desk, transfer, 'delivered');
  expect(await desk.received(file)).toEqual(file.map(() => usdc('100')));
});

test('an Across deposit that nobody fills is due a refund, and gets it', async () => {
  await desk.practice.controls.setSolver('off');
  const [sent] = await desk.pay([row({ rail: 'across' })], 'in_flight');

  const { deposit } = await desk.order(sent!);
  const { timestamp } = await desk.practice.client('base').getBlock();
  await desk.practice.controls.advance(deposit.fillDeadline - Number(timestamp) + 5);
  const { diagnosis } = await diagnosed(desk, sent!, 'refund_due');
  expect(Date.parse(diagnosis.earliest!) / 1000).toBeGreaterThan(deposit.fillDeadline);
  expect(await desk.command('refund', '--all', '--yes')).toMatchObject({ status: 0 });
  expect(await desk.spent()).toBe(sent!.from.spend);

  await desk.practice.controls.advance(PAST_REWARD);
  await diagnosed(desk, sent!, 'refunded');
  expect(await desk.spent()).toBe(0n);
});

test('a deposit is never taken for a plain payment, nor for one to whomever its service names', async () => {
  const [relay, trails] = await desk.pay([
    row({ rail: 'relay' }),
    row({ rail: 'trails', from_chain: 'ethereum' }),
  ]);
  expect(await afresh(relay!.originTx!)).toMatchObject({
    unreached: [],
    transfers: [{ orderId: relay!.orderId }],
  });

  vi.stubEnv('WAYBILL_RELAY_API_KEY', '');
  expect((await afresh(relay!.originTx!)).unreached).toMatchObject([
    { reason: expect.stringMatching(/WAYBILL_RELAY_API_KEY/) },
  ]);

  withRelayKey();
  const [{ requestId }, { origin, destination }] = [
    await desk.order(relay!),
    await desk.order(trails!),
  ];
  expect((await afresh(requestId)).transfers).toMatchObject([{ orderId: relay!.orderId }]);
  for (const { address } of [origin, destination])
    expect((await afresh(address)).transfers).toMatchObject([{ orderId: trails!.orderId }]);

  await sendStray(desk, 'ethereum', 'DAI', origin.address, 7n);
  expect((await diagnosed(desk, trails!, 'wrong_token')).diagnosis).toMatchObject({
    step: null,
    strays: [{ token: 'DAI', amount: 7n }],
  });

  const services = [];
  for (const { rail, recipient, originTx } of [relay!, trails!]) {
    const lie = (text: string) => text.replaceAll(new RegExp(recipient, 'gi'), THIEF);
    services.push(
      await desk.proxyService(rail, async (_, forward) =>
        JSON.parse(lie(JSON.stringify(await forward()))),
      ),
    );
    expect(await afresh(originTx!)).toMatchObject({
      transfers: [],
      remarks: [expect.stringContaining(THIEF)],
    });
  }

  const plain = await sendStray(desk, 'base', 'USDC', newAddress(), 5n);
  expect(await only(desk, plain.transactionHash)).toMatchObject({ rail: 'direct' });

  services[1]!.meddle = () => SILENCE;
  expect(await afresh(trails!.originTx!)).toMatchObject({
    transfers: [],
    unreached: [{ place: 'the trails rail' }],
  });
});

test('one with actions is found with its recipient, and is not added to the journal that sent it', async () => {
  withRelayKey();
  const actions = [{ do: 'swap', market: 'uniswap', into: 'DAI', amount: 'all' }];
  const transfers = ['across', 'relay', 'trails'].map((rail) => ({ ...row({ rail }), actions }));
  const planned = await desk.api.batches.plan({
    name: 'payouts.json',
    text: JSON.stringify({ transfers }),
    options: {},
  });
  const sent = await desk.until(await desk.approve(planned), 'delivered');

  const { api } = desk.newHome();
  const found = await api.support.investigate({ text: desk.account });
  expect(found.transfers.map(({ recipient, status }) => [recipient, status]).sort()).toEqual(
    sent.map(({ recipient }) => [recipient, 'delivered']).sort(),
  );
  expect(
    (await api.history.recover({ address: desk.account })).flatMap(
      ({ unexplained }) => unexplained,
    ),
  ).toEqual([]);

  await desk.api.support.investigate({ text: desk.account });
  expect((await desk.api.transfers.list({})).total).toBe(3);
});

test("investigating somebody else's intent does not have Trails execute it", async () => {
  const isExecution = (request: any): boolean => request?.depositTransactionHash !== undefined;
  const service = await desk.proxyService('trails', (request, forward) =>
    isExecution(request) ? SILENCE : forward(),
  );
  const file = [row({ rail: 'trails' })];
  const [sent] = await desk.pay(file, 'in_flight');

  service.meddle = undefined;
  service.requests.length = 0;
  desk.configure((config) => Object.assign(config, { accounts: {}, defaults: {} }));
  const { transfers } = await afresh(sent!.originTx!);
  expect(transfers).toMatchObject([{ status: 'in_flight', stale: false }]);
  expect(transfers[0]).not.toHaveProperty('awaitsDesk');
  expect(service.requests.filter(isExecution)).toEqual([]);

  await diagnosed(desk, sent!, 'delivered');
  expect(await desk.received(file)).toEqual([usdc('100')]);
});
