// Twelve ways in which Eco's Portal lets a careless client lose money.
import {
  type Address,
  decodeFunctionData,
  encodeFunctionData,
  erc20Abi,
  parseAbi,
  parseTransaction,
  toFunctionSelector,
} from 'viem';
import { expect, test } from 'vitest';
import { executorOf, PORTAL_ABI } from '../../src/main/rails/eco/contracts.ts';
import { STRUCTS } from '../../src/main/rails/eco/intent.ts';
import { BLOCKED_RECIPIENT } from '../../src/shared/practice-network.ts';
import {
  codesOf,
  deskForEachTest,
  PAST_REWARD,
  PAST_ROUTE,
  stagesOf,
  usdc,
} from '../support/desk.ts';
import { doctorQuotes } from '../support/eco.ts';
import { row, rows } from '../support/files.ts';
import { ecoContracts, fatesOf, newAddress } from '../support/practice-intents.ts';
import { onMethod, rpcResult } from '../support/proxy.ts';

const desk = deskForEachTest();

const withdrawn = (transfer: any) => stagesOf(transfer).includes('withdrawn');

function strangerRefunds({ portal, destination, routeHash, reward }: any) {
  const args = [destination, routeHash, reward] as const;
  const data = encodeFunctionData({ abi: PORTAL_ABI, functionName: 'refund', args });
  return desk.practice.sendAs('base', 'stranger', { to: portal, data });
}

const give = (to: Address, amount: bigint) => desk.practice.mint('base', 'USDC', to, amount);

test('1: a delivery that is never proven stays delivered, and is neither refunded nor resent', async () => {
  await desk.practice.controls.setSolver('no-proof');
  const file = [row()];
  const [transfer] = await desk.pay(file);
  await desk.practice.controls.advance(PAST_REWARD);
  const nonce = await desk.nonce();

  for (const command of ['refund', 'resend']) {
    const { status, stderr } = await desk.command(command, transfer!.id, '--yes');
    expect({ status, stderr }).toEqual({
      status: 2,
      stderr: expect.stringMatching(/It was delivered.*yet to prove/),
    });
  }
  expect((await desk.api.refunds.preview({})).refunds).toEqual([]);
  expect(await desk.nonce()).toBe(nonce);

  await strangerRefunds(await desk.order(transfer!));
  expect(await desk.until([transfer!], ({ refund }) => refund !== null)).toMatchObject([
    { status: 'delivered', canResend: false, summary: expect.stringContaining('refunded too') },
  ]);
});

test('2: nothing is funded for a prover that has no code, or is no prover', async () => {
  for (const prover of [newAddress(), desk.practice.token('base', 'USDC')]) {
    desk.configure(({ rails }) => {
      rails.eco.contracts.base.prover = prover;
    });

    const { errors } = await desk.plan([row()], { rewardBps: 5 });
    expect(errors).toMatchObject([{ message: expect.stringContaining('could never be refunded') }]);
  }
});

test('3: an intent that the Portal calls refunded, with nothing moved, shows no refund', async () => {
  const [transfer] = await desk.until(await desk.send([row()]), withdrawn);
  const order = await desk.order(transfer!);

  await strangerRefunds(order);

  expect(await fatesOf(desk.practice, [order.intentHash])).toMatchObject([{ reward: 'refunded' }]);
  await desk.api.refunds.preview({ ids: [transfer!.id] });
  expect(await desk.poll([transfer!])).toMatchObject([
    { status: 'delivered', refund: null, stale: false },
  ]);
});

test('4: a quote whose route outlives its reward is not funded as it stands', async () => {
  await doctorQuotes(desk, ({ route, reward }) => {
    route.deadline = reward.deadline + 1n;
  });

  const [transfer] = await desk.pay([row()]);

  const { quote, route, reward } = await desk.order(transfer!);
  expect({ quote, gap: reward.deadline - route.deadline }).toEqual({ quote: null, gap: 604_800n });
});

test("5: nothing is left with the shared Executor, whatever a quote's route holds", async () => {
  const executor = executorOf(ecoContracts(desk.practice).portal);
  const file = [row()];
  const service = await doctorQuotes(desk, ({ route }) => {
    route.tokens[0].amount += 1n;
  });
  expect(codesOf((await desk.plan(file)).errors)).toEqual(['no_rail']);

  service.meddle = undefined;
  await desk.pay(file);

  expect(await desk.received(file)).toEqual([usdc('100')]);
  expect(await desk.practice.balance('arbitrum', 'USDC', executor)).toBe(0n);
  expect(await desk.practice.client('arbitrum').getCode({ address: executor })).toBeDefined();
  expect(codesOf((await desk.plan([row({ recipient: executor })])).errors)).toEqual(['bad_value']);
});

test('6: a call that would fail on the destination is found first, and one that fails later holds up no other', async () => {
  expect(codesOf((await desk.plan([row({ recipient: BLOCKED_RECIPIENT })])).errors)).toEqual([
    'would_revert',
  ]);

  await desk.practice.controls.setSolver('off');
  const file = rows(3);
  const [blocked, ...others] = await desk.pay(file, 'in_flight');
  await desk.practice.block('arbitrum', file[0]!.recipient);
  await desk.practice.controls.setSolver('normal');

  await desk.until(others, 'delivered');
  expect(await desk.poll([blocked!])).toMatchObject([{ status: 'in_flight' }]);
});

test('7: a surplus in a vault is reclaimed, after a delivery and after a refund', async () => {
  await desk.practice.controls.setSolver('off');
  const [expired] = await desk.pay([row()], 'in_flight');
  await desk.practice.controls.advance(PAST_REWARD);
  await desk.api.refunds.send({ ids: [expired!.id] });
  await desk.practice.controls.advance(0);
  await desk.until([expired!], ({ final }) => final);
  await give((await desk.order(expired!)).vault, usdc('3'));

  const [paid] = await desk.pay([row()], 'in_flight');
  await give((await desk.order(paid!)).vault, usdc('7'));
  await desk.practice.controls.setSolver('normal');
  await desk.until([paid!], ({ reclaim }) => reclaim?.amount === usdc('7'));

  await desk.api.refunds.send({ ids: [expired!.id, paid!.id] });

  expect(await desk.until([expired!, paid!], ({ reclaim }) => reclaim === null)).toMatchObject([
    { status: 'refunded', refund: { amount: expired!.from.spend + usdc('3') } },
    { status: 'delivered', refund: { amount: usdc('7') } },
  ]);
  expect(await desk.spent()).toBe(paid!.from.spend - usdc('10'));
});

test('8: equal payments are each made, though the service gives them one and the same intent', async () => {
  let first: any;
  await doctorQuotes(desk, (intent) => {
    first ??= structuredClone(intent);
    Object.assign(intent.route, { salt: first.route.salt, deadline: first.route.deadline });
    intent.reward.deadline = first.reward.deadline;
  });
  const same = row();

  await desk.pay([
    { ...same, reference: 'A' },
    { ...same, reference: 'B' },
  ]);
  await desk.pay([{ ...same, reference: 'C' }]);

  expect(await desk.received([same])).toEqual([usdc('300')]);
});

test('9: a quote that funds through publishAndFundFor is not followed, and no vault is approved', async () => {
  const abi = parseAbi([
    ...STRUCTS,
    'function publishAndFundFor(uint64 destination, bytes route, Reward reward, bool allowPartial, address funder, address permit)',
  ]);
  const service = await desk.proxyService('eco', async (_, forward) => {
    const quote = await forward();
    const { transaction } = quote.execution;
    const { args } = decodeFunctionData({ abi: PORTAL_ABI, data: transaction.data }) as any;
    transaction.data = encodeFunctionData({
      abi,
      args: [...args, desk.account, newAddress()] as any,
    });
    transaction.value = '1000';
    return quote;
  });
  expect(codesOf((await desk.plan([row()])).errors)).toEqual(['no_rail']);

  service.meddle = undefined;
  desk.configure(({ chains }) => delete chains.base.batchPublisher);
  const node = await desk.proxyNode('base');

  const [transfer] = await desk.pay([row()]);

  const [approval, funding] = node.requests
    .filter(({ method }) => method === 'eth_sendRawTransaction')
    .map(({ params }) => parseTransaction(params[0]));
  expect(decodeFunctionData({ abi: erc20Abi, data: approval!.data! }).args).toEqual([
    ecoContracts(desk.practice).portal,
    transfer!.from.spend,
  ]);
  expect(funding!.data!.slice(0, 10)).toBe(toFunctionSelector(PORTAL_ABI[0]));
  expect(funding!.value).toBeUndefined();
});

test('10: no intent is funded with a deadline that has passed, or a token listed twice', async () => {
  const service = await doctorQuotes(desk, ({ reward }) => {
    const [{ token, amount }] = reward.tokens;
    reward.tokens = [
      { token, amount: amount - 40n },
      { token, amount: 40n },
    ];
  });
  const file = [row()];
  expect(codesOf((await desk.plan(file)).errors)).toEqual(['no_rail']);

  service.meddle = undefined;
  const planned = await desk.plan(file);
  await desk.practice.controls.advance(PAST_ROUTE);

  const [transfer] = await desk.until(await desk.approve(planned), 'delivered');

  expect(transfer!.orderId).not.toBe(planned.transfers[0]!.orderId);
  expect((await desk.order(transfer!)).reward.tokens).toMatchObject([
    { amount: await desk.spent() },
  ]);
});

test('11: money in a vault is not taken for our own funding', async () => {
  await desk.practice.controls.setSolver('off');
  const node = await desk.proxyNode(
    'base',
    onMethod('eth_sendRawTransaction', (request) => rpcResult(request, '0x')),
  );
  const [transfer] = await desk.send([row()]);

  await give((await desk.order(transfer!)).vault, transfer!.from.spend);
  expect(await desk.poll([transfer!])).toMatchObject([{ status: 'sending' }]);

  node.meddle = undefined;
  expect(await desk.until([transfer!], 'in_flight')).toMatchObject([
    { books: { left: 0n, added: transfer!.from.spend, held: transfer!.from.spend } },
  ]);
  expect(await desk.spent()).toBe(0n);
});

test('12: an intent built here leaves solvers the gap that they ask for, and review says what it is', async () => {
  // As an earlier release's settings screen would have saved it.
  desk.configure(({ rails }) => Object.assign(rails.eco, { proofSeconds: 87_000 }));
  const before = (await desk.practice.client('arbitrum').getBlock()).timestamp;
  const planned = await desk.plan([row()], { rewardBps: 3 });
  expect(codesOf(planned.warnings)).toContain('not_quoted');
  const [transfer] = await desk.until(await desk.approve(planned), 'delivered');
  const after = (await desk.practice.client('arbitrum').getBlock()).timestamp;

  const { route, reward } = await desk.order(transfer!);
  expect(route.deadline - 9_000n).toBeGreaterThanOrEqual(before);
  expect(route.deadline - 9_000n).toBeLessThanOrEqual(after + 60n);
  expect(reward.deadline - route.deadline).toBe(604_800n);
  expect(await desk.spent()).toBe(usdc('100.03'));
});
