import { encodeFunctionData, type Hex, keccak256 } from 'viem';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { BLOCKED_RECIPIENT, UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { addressOf, type Practice, startPractice } from '../support/practice.ts';
import {
  composeIntents,
  ECO_ABI,
  ecoContracts,
  fatesOf,
  type Intent,
  newAddress,
  OPEN,
  publish,
  publishIntents,
  SETTLED,
  UNPROVEN,
} from '../support/practice-intents.ts';

const treasury = addressOf('treasury');
const amount = 25_000_000n;

let practice: Practice;

beforeAll(async () => {
  practice = await startPractice({ disposable: true });
});
beforeEach(async () => {
  await practice.controls.setSolver('normal');
});
afterAll(() => practice?.stop());

const received = (recipient: Hex) => practice.balance('arbitrum', 'USDC', recipient);

async function settlementOf(hashes: Hex[]): Promise<void> {
  await expect.poll(() => fatesOf(practice, hashes)).toEqual(hashes.map(() => SETTLED));
}

/** Once a later intent has settled, the solver has weighed all that came before it. */
async function solverCaughtUp(): Promise<void> {
  await settlementOf(await publish(practice, { recipient: newAddress(), amount }));
}

function argumentsOf({ destination, route, rewardDeadline, prover, amount }: Intent) {
  const tokens = [{ token: practice.token('base', 'USDC'), amount }];
  const reward = { deadline: rewardDeadline, creator: treasury, prover, nativeAmount: 0n, tokens };
  return { destination, route, reward };
}

test('200 recipients are each paid exactly, in a handful of transactions', async () => {
  const client = practice.client('arbitrum');
  const fromBlock = (await client.getBlockNumber()) + 1n;
  const before = await practice.balance('base', 'USDC', treasury);
  const payouts = Array.from({ length: 200 }, (_, index) => ({
    recipient: newAddress(),
    amount: amount + BigInt(index),
  }));

  await settlementOf(await publish(practice, ...payouts));

  const amounts = payouts.map(({ amount }) => amount);
  expect(await Promise.all(payouts.map(({ recipient }) => received(recipient)))).toEqual(amounts);
  expect(before - (await practice.balance('base', 'USDC', treasury))).toBe(
    amounts.reduce((sum, amount) => sum + amount),
  );

  const logs = await client.getLogs({ fromBlock });
  expect(new Set(logs.map((log) => log.transactionHash)).size).toBeLessThanOrEqual(10);
});

test('intents that no solver would take keep their escrow, and hold nobody else up', async () => {
  const recipient = newAddress();
  const served = newAddress();

  const hashes = await publish(
    practice,
    { recipient: UNSERVED_RECIPIENT, amount },
    { recipient: BLOCKED_RECIPIENT, amount },
    { recipient, amount, proofSeconds: 604_799 },
    { recipient, amount, reward: amount - 1n },
    { recipient, amount, fillSeconds: -1 },
    { recipient, amount, route: '0xdeadbeef' },
    { recipient: served, amount, proofSeconds: 604_800 },
  );
  await settlementOf(hashes.splice(-1));
  await solverCaughtUp();

  expect(await fatesOf(practice, hashes)).toEqual(hashes.map(() => OPEN));
  expect(await received(served)).toBe(amount);
  expect(await received(recipient)).toBe(0n);
  expect(await received(UNSERVED_RECIPIENT)).toBe(0n);
});

test('a recipient is paid only once the whole reward is in the vault', async () => {
  const recipient = newAddress();
  const intents = await composeIntents(practice, [{ recipient, amount }]);
  const { destination, route, reward } = argumentsOf(intents[0]!);

  // With no allowance, a partial funding publishes the intent and moves nothing.
  const args = [destination, route, reward, true] as const;
  const data = encodeFunctionData({ abi: ECO_ABI, functionName: 'publishAndFund', args });
  await practice.sendAs('base', 'treasury', { to: ecoContracts(practice).portal, data });
  await solverCaughtUp();
  expect(await received(recipient)).toBe(0n);

  await settlementOf(await publishIntents(practice, intents));
  expect(await received(recipient)).toBe(amount);
});

test('a blocked recipient is paid after the issuer relents', async () => {
  const recipient = newAddress();
  await practice.block('arbitrum', recipient);
  const hashes = await publish(practice, { recipient, amount });
  await solverCaughtUp();
  expect(await received(recipient)).toBe(0n);

  await practice.unblock('arbitrum', recipient);

  await settlementOf(hashes);
  expect(await received(recipient)).toBe(amount);
});

test('a recipient waits while the solver is off, and is paid when it is back', async () => {
  const recipient = newAddress();
  await practice.controls.setSolver('off');
  const hashes = await publish(practice, { recipient, amount });

  // Setting a mode waits for whatever round the publication had begun.
  await practice.controls.advance(60);
  await practice.controls.setSolver('off');
  expect(await fatesOf(practice, hashes)).toEqual([OPEN]);

  await practice.controls.setSolver('normal');
  await settlementOf(hashes);
  expect(await received(recipient)).toBe(amount);
});

test('without proofs a recipient is paid, and the reward stays in escrow until later', async () => {
  const recipient = newAddress();
  await practice.controls.setSolver('no-proof');
  const hashes = await publish(practice, { recipient, amount });
  await expect.poll(() => received(recipient)).toBe(amount);

  await practice.controls.advance(620_000);
  await practice.controls.setSolver('no-proof');
  expect(await fatesOf(practice, hashes)).toEqual([UNPROVEN]);

  await practice.controls.setSolver('normal');
  await settlementOf(hashes);
  expect(await received(recipient)).toBe(amount);
});

test('the treasury gets back all that it escrowed for an intent that expired', async () => {
  const recipient = newAddress();
  const before = await practice.balance('base', 'USDC', treasury);
  await practice.controls.setSolver('off');
  const intents = await composeIntents(practice, [{ recipient, amount }]);
  await publishIntents(practice, intents);

  const { destination, route, reward } = argumentsOf(intents[0]!);
  const args = [destination, keccak256(route), reward] as const;
  const data = encodeFunctionData({ abi: ECO_ABI, functionName: 'refund', args });
  const refund = () =>
    practice.sendAs('base', 'treasury', { to: ecoContracts(practice).portal, data });

  await expect(refund()).rejects.toThrow('reverted');
  await practice.controls.advance(613_800);
  await practice.controls.setSolver('normal');
  await refund();
  expect(await practice.balance('base', 'USDC', treasury)).toBe(before);

  await solverCaughtUp();
  expect(await received(recipient)).toBe(0n);
});

test('a recipient whose payment a reorg took back is paid again, once', async () => {
  const client = practice.client('arbitrum');
  const recipient = newAddress();
  const start = await client.getBlockNumber();
  const hashes = await publish(practice, { recipient, amount });
  await settlementOf(hashes);

  await practice.controls.setSolver('off');
  await client.setAutomine(false);
  const depth = Number((await client.getBlockNumber()) - start);
  await client.request({ method: 'anvil_reorg', params: [depth, []] } as any);
  await client.setAutomine(true);
  expect(await received(recipient)).toBe(0n);

  await practice.controls.setSolver('normal');
  await settlementOf(hashes);
  expect(await received(recipient)).toBe(amount);
});

test('nobody is paid for an intent whose funding a reorg took back', async () => {
  const recipient = newAddress();
  await practice.controls.setSolver('off');
  const id = await practice.client('base').snapshot();
  await publish(practice, { recipient, amount });

  await practice.client('base').revert({ id });
  await practice.controls.setSolver('normal');
  await solverCaughtUp();

  expect(await received(recipient)).toBe(0n);
});

test('recipients are paid just the same where blocks come at fixed times', async () => {
  const payouts = Array.from({ length: 20 }, () => ({ recipient: newAddress(), amount }));
  expect(await practice.controls.up({ blockTime: 0.2 })).toMatchObject({ blockTime: 0.2 });

  try {
    expect(await practice.client('base').getAutomine()).toBe(false);
    await settlementOf(await publish(practice, ...payouts));
  } finally {
    await practice.controls.up({ blockTime: 0 });
  }
  for (const { recipient } of payouts) expect(await received(recipient)).toBe(amount);
});
