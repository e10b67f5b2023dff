// An unfilled intent is locked for a week, unless it is cancelled on its destination.

import { encodeFunctionData, parseAbi, parseEther } from 'viem';
import { expect, test } from 'vitest';
import { transfersOfBatch } from '../../src/main/journal/queries/transfers.ts';
import { CANCELLED } from '../../src/main/rails/eco/contracts.ts';
import { vaultsOf } from '../../src/main/rails/eco/evm/vault.ts';
import { hashIntent, STRUCTS } from '../../src/main/rails/eco/intent.ts';
import type { EcoOrder } from '../../src/main/rails/eco/terms.ts';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { CHAINS, deskForEachTest, PAST_ROUTE, stagesOf } from '../support/desk.ts';
import { useEarlierPortal } from '../support/eco.ts';
import { row } from '../support/files.ts';
import { ECO_ABI } from '../support/practice-intents.ts';
import { SILENCE } from '../support/proxy.ts';
import { diagnosed, only, strangersIntent } from '../support/support.ts';

const desk = deskForEachTest();

const PAST_QUOTED_ROUTE = 400;
const BRIDGE_FEE = parseEther('0.000016');
const ABI = parseAbi([
  ...STRUCTS,
  'function cancel(bytes32, Route, bytes32)',
  'function withdraw(uint64, bytes32, Reward)',
]);

const unserved = (changes = {}) => row({ recipient: UNSERVED_RECIPIENT, ...changes });
const preview = ({ id }: { id: string }) =>
  desk.api.remedies.preview({ id, step: 'cancel-intent' });

test('an unfilled intent from arbitrum is cancelled and refunded within minutes, and never reads as delivered', async () => {
  const { practice } = desk;
  const [transfer] = await desk.pay(
    [unserved({ from_chain: 'arbitrum', chain: 'base' })],
    'in_flight',
  );
  const { id } = transfer!;
  const { portal, destination, routeHash, reward, intentHash } = await desk.order(transfer!);
  await expect(preview(transfer!)).rejects.toThrow(/Only an intent that has expired/);

  await practice.controls.advance(PAST_QUOTED_ROUTE);
  expect(await diagnosed(desk, transfer!, 'expired')).toMatchObject({
    reclaim: { state: 'later', early: 'possible', from: Number(reward.deadline) },
    diagnosis: {
      also: [
        { code: 'cancellable', step: 'cancel-intent' },
        { code: 'resendable', step: 'resend' },
      ],
      remedies: ['cancel-intent'],
    },
  });

  const node = await desk.proxyNode('base', () => SILENCE);
  const { diagnosis } = await diagnosed(desk, transfer!, 'unknown');
  expect(diagnosis.also.map(({ code }) => code)).not.toContain('resendable');
  node.meddle = undefined;
  await diagnosed(desk, transfer!, 'expired');

  const base = practice.client('base');
  const before = await base.getBalance({ address: desk.account });
  const args = ['remedy', id, 'cancel-intent', '--reason', 'Ticket 4471', '--yes', '--json'];
  const { status, json } = await desk.command(...args);
  expect([status, json.state]).toEqual([0, 'done']);

  // The margin on the bridge's fee has come back.
  const { gasUsed, effectiveGasPrice } = await base.getTransactionReceipt({ hash: json.tx });
  const cost = before - (await base.getBalance({ address: desk.account }));
  expect(cost).toBe(gasUsed * effectiveGasPrice + BRIDGE_FEE);

  await desk.until([transfer!], 'refundable');
  await expect(preview(transfer!)).rejects.toThrow(/open already/);
  const withdrawal = {
    abi: ABI,
    functionName: 'withdraw',
    args: [destination, routeHash, reward],
  } as const;
  await expect(
    practice.sendAs('arbitrum', 'passer-by', { to: portal, data: encodeFunctionData(withdrawal) }),
  ).rejects.toThrow(/reverted/);

  await desk.api.refunds.send({ ids: [id] });
  await practice.controls.advance(60);
  const [refunded] = await desk.until([transfer!], ({ final }) => final);
  expect(stagesOf(refunded!).slice(-3)).toEqual(['funded', 'expired', 'refunded']);
  expect(await desk.spent('arbitrum')).toBe(0n);
  expect((await base.getBlock()).timestamp).toBeLessThan(reward.deadline - 600_000n);

  const { statements } = await desk.api.books.statement({ chain: 'base', token: 'ETH' });
  expect(statements[0]!.lines.filter(({ kind }) => kind !== 'gas')).toMatchObject([
    { kind: 'fee', amount: -BRIDGE_FEE, tx: json.tx },
  ]);

  const claimant = await base.readContract({
    address: portal,
    abi: ECO_ABI,
    functionName: 'claimants',
    args: [intentHash],
  });
  expect(BigInt(claimant)).toBe(CANCELLED);
  expect(
    await desk.api.proofs.verify({ text: (await desk.api.proofs.caseFile({ id })).json }),
  ).toMatchObject({
    proven: true,
    verdict: 'never_delivered',
    findings: expect.arrayContaining([expect.stringMatching(/rests on 0x\w+ being Eco's Portal/)]),
  });

  const elsewhere = await desk.newHome().api.support.investigate({ text: json.tx });
  expect(elsewhere.transfers).toMatchObject([{ status: 'refunded', orderId: intentHash }]);
  expect((await desk.api.transfers.resend({ id })).errors).toEqual([]);
});

test("automatic refunds cancel the account's own intents once each, from two processes, and no stranger's", async () => {
  await desk.practice.controls.setSolver('off');
  const ours = await desk.pay([row(), row(), row({ chain: 'ethereum' })], 'in_flight');
  const forged = await strangersIntent(desk, { inNameOf: desk.account, fillSeconds: 300 });
  const theirs = await only(desk, forged.tx);
  await desk.practice.controls.advance(PAST_QUOTED_ROUTE);
  await desk.poll([]);

  await desk.api.settings.change({ kind: 'auto-refund', account: desk.role, on: true });
  await Promise.all([desk.api.sync({}), desk.twin().sync({})]);
  await desk.until(ours, 'refunded');

  expect([await desk.spent(), await desk.nonce('arbitrum'), await desk.nonce('ethereum')]).toEqual([
    0n,
    2,
    1,
  ]);
  expect(await desk.poll([theirs])).toMatchObject([{ reclaim: { early: 'possible' } }]);
  const acts = (await desk.api.audit.list({})).filter(({ act }) => act === 'cancelled an intent');
  expect(acts.map(({ subject }) => subject).sort()).toEqual(ours.map(({ id }) => id).sort());
  expect((await desk.api.audit.verify({})).faults).toEqual([]);
});

test('an intent that somebody cancelled without a proof is proven, once the account has gas there', async () => {
  const { practice } = desk;
  const [transfer] = await desk.pay([unserved()], 'in_flight');
  const { intentHash, route, rewardHash } = await desk.order(transfer!);
  await practice.controls.advance(PAST_QUOTED_ROUTE);

  const data = encodeFunctionData({
    abi: ABI,
    functionName: 'cancel',
    args: [intentHash, route, rewardHash],
  });
  await practice.sendAs('arbitrum', 'passer-by', { to: route.portal, data });
  expect(await desk.poll([transfer!])).toMatchObject([
    { status: 'refund_pending', reclaim: { early: 'begun' }, books: { delivered: 0n } },
  ]);

  const setGas = (value: bigint) =>
    practice.client('arbitrum').setBalance({ address: desk.account, value });
  await setGas(1n);
  await expect(preview(transfer!)).rejects.toThrow(/ETH on arbitrum/);
  await setGas(parseEther('1'));

  const { digest } = await preview(transfer!);
  await desk.api.remedies.take({
    id: transfer!.id,
    step: 'cancel-intent',
    digest,
    reason: 'No proof',
  });
  await desk.until([transfer!], 'refundable');
});

test("an earlier release's intent, on a Portal that cannot cancel at one end, is refunded at its deadline", async () => {
  await useEarlierPortal(desk, 'ethereum');
  desk.configure(({ accounts }) => Object.assign(accounts[desk.role], { autoRefund: true }));
  const file = [unserved({ chain: 'ethereum' }), unserved({ from_chain: 'ethereum' })];
  const planned = await desk.plan(file, { rewardBps: 5 });

  // Release 0.1.0 left 87,000 s between the deadlines, which no solver takes now.
  const { journal } = await desk.home.open();
  for (const { id, plan, simulation } of await transfersOfBatch(journal.db, planned.batch!.id)) {
    const order = plan.order as EcoOrder;
    const intent = {
      ...order,
      reward: { ...order.reward, deadline: order.route.deadline + 87_000n },
    };
    const hashed = { ...intent, ...hashIntent(intent) };
    const origin = await (await desk.home.open()).chains.views()(plan.from);
    const [vault] = await vaultsOf(origin, order.portal, [hashed]);
    const old = { ...plan, orderId: hashed.intentHash, order: { ...hashed, vault } };
    await journal.record([{ kind: 'transfer_replanned', transfer: id, plan: old, simulation }]);
  }
  const sent = await desk.until(await desk.approve(planned), 'in_flight');
  const nonces = () => Promise.all(CHAINS.map((chain) => desk.nonce(chain)));
  const before = await nonces();

  await desk.practice.controls.advance(PAST_ROUTE);
  for (const transfer of await desk.until(sent, 'refund_pending')) {
    expect(transfer.reclaim).not.toHaveProperty('early');
    await expect(preview(transfer)).rejects.toThrow(/needs Portal 2.12/);
  }
  expect(await nonces()).toEqual(before);

  await desk.practice.controls.advance(87_000);
  await desk.until(sent, 'refunded');
  expect([await desk.spent(), await desk.spent('ethereum')]).toEqual([0n, 0n]);
});
