import { expect, test } from 'vitest';
import { BLOCKED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { CHAINS, codesOf, deskForEachTest, STOCK, usdc } from '../support/desk.ts';
import { row, rows } from '../support/files.ts';
import { onMethod, rpcError } from '../support/proxy.ts';

const desk = deskForEachTest();

test('the simulation shows each balance as the chains then have it', async () => {
  const twice = row({ amount: '250.000001' });
  const planned = await desk.plan([twice, { ...twice, amount: '40' }, row({ chain: 'base' })]);
  expect(await desk.nonce()).toBe(0);

  const changes = planned.transfers.flatMap(({ simulation }) => simulation.changes);
  const of = (holder: string) => changes.filter((change) => change.holder === holder);
  expect(of(twice.recipient)).toMatchObject([
    { chain: 'arbitrum', before: 0n, delta: usdc('250.000001') },
    { chain: 'arbitrum', before: usdc('250.000001'), after: usdc('290.000001') },
  ]);

  await desk.until(await desk.approve(planned), 'delivered');
  const left = usdc(STOCK) - (await desk.spent());
  expect(of(desk.account).at(-1)!.after).toBe(left);
  expect(planned.batch!.review.outflows).toMatchObject([
    { before: usdc(STOCK), after: left, fees: (await desk.spent()) - usdc('390.000001') },
  ]);
  expect(planned.batch!.review.signatures).toBe(await desk.nonce());
});

for (const simulateV1 of [true, false]) {
  test(`a recipient whom the token blocks is caught at either end, ${simulateV1 ? 'with' : 'without'} eth_simulateV1`, async () => {
    const refuse = onMethod('eth_simulateV1', (request) =>
      rpcError(request, 'no such method', -32601),
    );
    if (!simulateV1) for (const chain of CHAINS) await desk.proxyNode(chain, refuse);

    const blocked = { recipient: BLOCKED_RECIPIENT };
    const planned = await desk.plan([row(), row(blocked), row({ ...blocked, chain: 'base' })]);

    expect(planned.transfers.map(({ simulation }) => simulation.ok)).toEqual([true, false, false]);
    expect(planned.errors).toMatchObject([
      { line: 3, message: expect.stringMatching(/fail on arbitrum: the token blocks/) },
      { line: 4, message: expect.stringMatching(/fail on base: the token blocks/) },
    ]);

    const sound = [...rows(3), ...rows(3, { chain: 'base' })];
    await desk.pay(sound);
    expect(await desk.received(sound)).toEqual(sound.map(() => usdc('100')));
  });
}

test('a recipient who is blocked after the approval stops the batch before a signature', async () => {
  const file = rows(2);
  const transfers = await desk.approve(await desk.plan(file));
  await desk.practice.block('arbitrum', file[1]!.recipient);

  await desk.poll(transfers);

  const batch = await desk.api.batches.get({ batch: transfers[0]!.batch });
  expect(batch).toMatchObject({ approval: 'draft', review: { errors: [{ line: 3 }] } });
  expect(await desk.nonce()).toBe(0);
});

test('a node that cannot simulate gives a state of its own, and neither a pass nor a failure', async () => {
  await desk.proxyNode('arbitrum', (request, forward) =>
    request.method === 'eth_simulateV1' || (request.method === 'eth_call' && request.params[2])
      ? rpcError(request, 'not supported', -32602)
      : forward(),
  );

  const planned = await desk.plan([row()]);

  expect(planned.transfers[0]!.simulation).toMatchObject({ ok: false, state: 'unavailable' });
  expect(codesOf(planned.warnings)).toContain('not_simulated');
  await desk.until(await desk.approve(planned), 'delivered');
});

test('rows that are each affordable, but not together, are one shortfall for the batch', async () => {
  const planned = await desk.plan(
    [row({ amount: '600000', chain: 'base' }), row({ amount: '600000' })],
    { rewardBps: 0 },
  );

  expect(planned.errors).toMatchObject([
    {
      code: 'shortfall',
      line: null,
      message: expect.stringContaining('shortfall of 200,000.00 USDC'),
    },
  ]);
  expect(planned.transfers.map(({ simulation }) => simulation.ok)).toEqual([true, false]);
});

test('money that is signed away and not yet in a block is not counted as there', async () => {
  const later = await desk.plan([row({ amount: '600000', chain: 'base' })]);
  await desk.practice.client('base').setAutomine(false);
  await desk.send([row({ amount: '600000', chain: 'base' })]);

  await expect(desk.approve(later)).rejects.toThrow(/shortfall of 200,000.00 USDC/);
});

test('an account with no gas is told so', async () => {
  await desk.practice.client('base').setBalance({ address: desk.account, value: 0n });
  await desk.practice.client('base').mine({ blocks: 1 });

  const { errors } = await desk.plan([row()]);
  expect(errors).toMatchObject([
    { code: 'shortfall', message: expect.stringMatching(/ETH for gas on base/) },
  ]);
});

test("decimals in config.json are checked against the token's own", async () => {
  desk.configure(({ chains }) => {
    chains.arbitrum.tokens.USDC.decimals = 8;
  });

  const { errors } = await desk.plan([row()]);
  expect(errors).toMatchObject([
    { message: expect.stringMatching(/8 decimals, but the token has 6/) },
  ]);
});

test('a node that serves another chain than config.json says is refused', async () => {
  desk.configure(({ chains }) => {
    chains.base.rpc = chains.ethereum.rpc;
  });

  await expect(desk.plan([row()])).rejects.toThrow(/its node serves chain 7310001/);
});

test('a fee above 1% is refused, unless the cap is raised', async () => {
  const file = [row()];
  expect(codesOf((await desk.plan(file, { rewardBps: 101 })).errors)).toEqual(['fee_over_cap']);

  desk.configure((config) => {
    config.fees = { maxBps: 200 };
  });
  await desk.pay(file, 'delivered', { rewardBps: 101 });
  expect(await desk.spent()).toBe(usdc('101.01'));
});

test('a rail that cannot carry a row says why', async () => {
  const { errors } = await desk.plan([
    row({ rail: 'direct' }),
    row({ chain: 'base', recipient: desk.account }),
  ]);

  expect(errors.map(({ message }) => message)).toEqual([
    'Direct cannot carry it: it stays on one chain, and this leaves base.',
    expect.stringContaining('the account would pay itself'),
  ]);
});
