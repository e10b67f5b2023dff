// Tracking and paying through nodes and services that ration, lag, stop and hang.
import { encodeFunctionData, erc20Abi, numberToHex } from 'viem';
import { expect, test } from 'vitest';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { CHAINS, deskForEachTest, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { createProvider, type Provider } from '../support/provider.ts';
import { type Meddler, onMethod, RawReply, rpcError } from '../support/proxy.ts';

const RAILS = ['eco', 'across', 'relay', 'oif', 'lifi', 'trails'];
const desk = deskForEachTest({ protocols: RAILS.filter((rail) => rail !== 'lifi') });
const HERE = { chain: 'base' };

const hang: Meddler = () => new Promise(() => {});
const unavailable: Meddler = () => new RawReply({ status: 503, type: 'text/plain', body: 'Down' });

async function behindProviders(settings: Partial<Provider>) {
  const nodes = [];
  for (const chain of CHAINS) {
    const provider = createProvider(settings);
    nodes.push({ chain, provider, proxy: await desk.proxyNode(chain, provider.meddle) });
  }

  return {
    async insertBlocks(count: number): Promise<void> {
      for (const { chain, provider } of nodes)
        provider.insertBlocks(count, Number(await desk.practice.client(chain).getBlockNumber()));
      await desk.practice.controls.advance(0);
    },

    async logRequestsOf(work: () => Promise<unknown>): Promise<number> {
      for (const { proxy } of nodes) proxy.requests.length = 0;
      await work();
      const requests = nodes.flatMap(({ proxy }) => proxy.requests);
      return requests.filter(({ method }) => method === 'eth_getLogs').length;
    },
  };
}

test.each([
  ['keep old state', Number.POSITIVE_INFINITY],
  ['keep only recent state', 128],
])(
  'one pass finds deliveries among 100,000 blocks, ten a query, on nodes that %s',
  async (_, stateBlocks) => {
    const nodes = await behindProviders({ logRange: 10, stateBlocks });
    await desk.practice.controls.setSolver('off');
    const file = RAILS.map((rail) => row({ rail }));
    const transfers = await desk.pay(file, 'in_flight');

    // Only old state can place what lies far from both the last poll and the head.
    if (stateBlocks > 128) await nodes.insertBlocks(50_000);
    await desk.practice.controls.setSolver('normal');
    await expect.poll(async () => (await desk.received(file)).every(Boolean)).toBe(true);
    await nodes.insertBlocks(stateBlocks > 128 ? 50_000 : 100_000);

    expect(await nodes.logRequestsOf(() => desk.api.sync({}))).toBeLessThan(400);
    expect(await desk.api.transfers.byIds({ ids: transfers.map(({ id }) => id) })).toMatchObject(
      file.map(() => ({ status: 'delivered', stale: false })),
    );
  },
);

test('no log is read for transfers whose state has not changed, and refunds are found after a long gap', async () => {
  const nodes = await behindProviders({ logRange: 10 });
  await desk.practice.controls.setSolver('off');
  const waiting = await desk.pay(
    ['eco', 'across', 'oif', 'trails'].map((rail) => row({ rail, recipient: UNSERVED_RECIPIENT })),
    'in_flight',
  );
  await desk.practice.controls.advance(0);
  await desk.poll(waiting);

  await nodes.insertBlocks(50_000);
  expect(await nodes.logRequestsOf(() => desk.poll(waiting))).toBe(0);

  await desk.practice.controls.setSolver('normal');
  await desk.practice.controls.advance(700_000);
  const logRequests = await nodes.logRequestsOf(async () => {
    await desk.until(waiting, ({ status }) => status === 'refundable' || status === 'refunded');
  });
  expect(logRequests).toBeLessThan(400);
});

test('recover starts at the checkpoint, and finds what was paid since', async () => {
  const nodes = await behindProviders({ logRange: 2_000 });
  await nodes.insertBlocks(4_000_000);
  await desk.pay([row(HERE)]);
  await nodes.insertBlocks(20_000);

  const args = [row().recipient, usdc('5')] as const;
  const data = encodeFunctionData({ abi: erc20Abi, functionName: 'transfer', args });
  await desk.practice.sendAs('base', desk.role, { to: desk.practice.token('base', 'USDC'), data });

  const logRequests = await nodes.logRequestsOf(async () => {
    expect(await desk.api.history.recover({})).toContainEqual(
      expect.objectContaining({ chain: 'base', found: 1, behind: null }),
    );
  });
  expect(logRequests).toBeLessThan(100);
});

test('recover still finds what a person only acknowledged', async () => {
  await desk.pay([row(HERE)]);
  const { api } = desk.newHome();
  await api.history.acknowledge();

  expect(await api.history.recover({})).toContainEqual(
    expect.objectContaining({ chain: 'base', found: 1 }),
  );
});

test("an Eco quote that runs out while another rail's is renewed is not signed", async () => {
  desk.configure((config) => {
    config.routing = { timeoutSeconds: 60 };
  });
  const planned = await desk.plan([row({ rail: 'eco' }), row({ rail: 'relay' })]);
  await desk.practice.controls.advance(700);

  let delay: Promise<unknown> | undefined;
  await desk.proxyService('relay', async (_, forward) => {
    delay ??= desk.practice.controls.advance(245);
    await delay;
    return forward();
  });
  await desk.until(await desk.approve(planned), 'delivered');
});

test('a search for an address on a long chain is cut short, and says so', async () => {
  const nodes = await behindProviders({ logRange: 2_000 });
  await nodes.insertBlocks(10_000_000);
  await desk.pay([row(HERE)]);
  desk.configure((config) => {
    config.rails = {};
    config.chains = { base: config.chains.base };
  });

  const { transfers, remarks } = await desk
    .newHome()
    .api.support.investigate({ text: desk.account });
  expect(transfers).toMatchObject([{ status: 'delivered' }]);
  expect(remarks).toEqual([
    expect.stringMatching(/On base, logs were searched only since .* 2,?000 blocks at a time/),
  ]);
});

test('a payment goes through a load balancer whose replica lacks one block in three', async () => {
  let pinned = 0;
  for (const chain of CHAINS) {
    await desk.proxyNode(chain, (request, forward) => {
      const isPinned = request.params?.some((param: unknown) =>
        /^0x[\da-f]{1,8}$/.test(`${param}`),
      );
      return isPinned && ++pinned % 3 === 0 ? rpcError(request, 'header not found') : forward();
    });
  }
  const file = [row({ rail: 'eco' }), row(HERE)];

  await desk.pay(file);
  expect(await desk.received(file)).toEqual([usdc('100'), usdc('100')]);
});

test('a node that has stopped following its chain makes its transfers stale', async () => {
  await desk.practice.controls.setSolver('off');
  const transfers = await desk.pay([row({ rail: 'across' })], 'in_flight');

  const stoppedAt = numberToHex(await desk.practice.client('arbitrum').getBlockNumber());
  const node = await desk.proxyNode(
    'arbitrum',
    onMethod('eth_getBlockByNumber', (request, forward) =>
      /^0x/.test(request.params[0])
        ? forward()
        : forward({ ...request, params: [stoppedAt, false] }),
    ),
  );
  await desk.practice.controls.advance(900);

  expect(await desk.poll(transfers)).toMatchObject([
    {
      status: 'in_flight',
      stale: true,
      staleReason: expect.stringMatching(/arbitrum has no block since .* behind base/),
    },
  ]);
  expect((await desk.api.settings.health()).map(({ nodes }) => nodes[0])).toMatchObject([
    { behind: false },
    { behind: false },
    { behind: true },
  ]);

  node.meddle = undefined;
  await desk.until(transfers, ({ stale }) => !stale);
});

test('doctor fails a chain whose only node keeps old logs for paying customers', async () => {
  const body = 'Archive requests require a personal token';
  await desk.proxyNode(
    'base',
    onMethod('eth_getLogs', () => new RawReply({ status: 403, type: 'text/plain', body })),
  );
  desk.configure((config) => {
    config.rails = {};
  });

  const { checks } = await desk.api.home.checkUp();
  expect(checks.filter(({ subject }) => subject.endsWith(' logs'))).toMatchObject([
    { subject: 'ethereum logs', state: 'passed' },
    {
      subject: 'base logs',
      state: 'failed',
      message: expect.stringContaining('only with an API key'),
    },
    { subject: 'arbitrum logs', state: 'passed' },
  ]);
});

test('a service that is down holds only its own row, which can be moved within its plan', async () => {
  const service = await desk.proxyService('trails');
  const file = [row({ rail: 'trails' }), row({ rail: 'eco' }), row(HERE)];
  const [held, ...others] = await desk.approve(await desk.plan(file));
  const batch = { batch: held!.batch };

  service.meddle = unavailable;
  await desk.until(others, 'delivered');
  expect(await desk.poll([held!])).toMatchObject([
    { status: 'planned', stale: false, held: expect.stringMatching(/Trails.*HTTP 503/) },
  ]);
  expect((await desk.api.batches.get(batch)).held).toMatchObject([
    { rail: 'trails', transfers: 1 },
  ]);

  expect(await desk.api.support.diagnose(held!)).toMatchObject({ diagnosis: { code: 'held' } });
  expect((await desk.api.overview.needs({ limit: 5 })).needs).toMatchObject([
    { kind: 'held', amounts: [{ amount: usdc('100') }] },
  ]);

  desk.configure(({ rails }) => {
    rails.eco.rewardBps = 90;
  });
  expect(await desk.api.batches.reroute({ ...batch, rail: 'eco' })).toEqual({
    transfers: [],
    refusals: [
      {
        transfer: held!.id,
        reason: expect.stringMatching(/would cost 100.90 USDC, and .* is approved/),
      },
    ],
  });

  expect((await desk.api.batches.reroute({ ...batch, rail: 'relay' })).refusals).toMatchObject([
    { reason: expect.stringContaining('would go to the recipient') },
  ]);

  const moved = await desk.command('reroute', batch.batch, '--wait', '--json');
  expect(moved.json).toMatchObject({
    transfers: [{ id: held!.id, status: 'delivered', held: null }],
    refusals: [],
  });
  expect(BigInt(moved.json.transfers[0].from.spend)).toBeLessThanOrEqual(held!.from.spend);
  expect(
    (await desk.received(file)).map((amount) => amount >= usdc('100') && amount < usdc('101')),
  ).toEqual([true, true, true]);
});

test('a held row keeps its rail if it needs approvers, though it needed none when it was planned', async () => {
  const service = await desk.proxyService('trails');
  const transfers = await desk.approve(await desk.plan([row({ rail: 'trails' })]));
  service.meddle = unavailable;
  await desk.poll(transfers);

  desk.configure(({ accounts }) => {
    accounts[desk.role].policy = { approvals: { above: '10', required: 1, users: 'any' } };
  });
  const reroute = desk.api.batches.reroute({ batch: transfers[0]!.batch, rail: 'eco' });
  await expect(reroute).rejects.toThrow('its rails');
});

test('a row that is moved while a pass is trying it is paid on its new rail', async () => {
  const [service, node] = [await desk.proxyService('trails'), await desk.proxyNode('base')];
  const transfers = await desk.approve(await desk.plan([row({ rail: 'trails' })]));
  service.meddle = unavailable;
  await desk.poll(transfers);

  node.meddle = onMethod('eth_simulateV1', async (_, forward) => {
    node.meddle = undefined;
    await desk.twin().batches.reroute({ batch: transfers[0]!.batch, rail: 'eco' });
    return forward();
  });
  expect(await desk.until(transfers, 'delivered')).toMatchObject([{ rail: 'eco' }]);
});

test('a node that hangs holds only the rows that need it, and is not waited for again', async () => {
  const ethereum = await desk.proxyNode('ethereum');
  const file = [row({ chain: 'ethereum', from_chain: 'ethereum' }), row(HERE)];
  const [held, other] = await desk.approve(await desk.plan(file));

  ethereum.meddle = hang;
  ethereum.requests.length = 0;
  await desk.until([other!], 'delivered');
  expect(ethereum.requests.length).toBeLessThan(3);
  expect(await desk.poll([held!])).toMatchObject([
    { held: expect.stringMatching(/ethereum .*does not respond/) },
  ]);

  ethereum.meddle = undefined;
  await desk.api.sync({ failFast: false });
  expect(await desk.until([held!], 'delivered')).toMatchObject([{ held: null, stale: false }]);
  expect(await desk.received(file)).toEqual([usdc('100'), usdc('100')]);
});
