// Counts requests to nodes that take 150 ms, allow 10 requests a second and cap the range of logs.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@playwright/test';
import { encodeFunctionData, erc20Abi } from 'viem';
import { startWorker } from '../../src/main/desk/runner/worker.ts';
import { createHome } from '../../src/main/hosts/home.ts';
import {
  PRACTICE_CHAINS,
  type PracticeChain,
  UNSERVED_RECIPIENT,
} from '../../src/shared/practice-network.ts';
import { type FileRow, row } from '../support/files.ts';
import type { Practice } from '../support/practice.ts';
import { createProvider, type Provider } from '../support/provider.ts';
import { startProxy, type TestProxy } from '../support/proxy.ts';
import { measure, onNewNetwork, pay, rounded } from './support/paying.ts';

const RAILS = ['eco', 'across', 'relay', 'oif', 'lifi', 'trails'];
const ALL = { only: RAILS.filter((rail) => rail !== 'lifi') };
const CHAINS = Object.keys(PRACTICE_CHAINS) as PracticeChain[];
const HOSTED = { latencyMs: 150, perSecond: 10, logRange: 2_000 };
const PATIENCE = { timeout: 120_000, intervals: [500] };

const overRails = (count: number): FileRow[] =>
  Array.from({ length: count }, (_, index) => row({ rail: RAILS[index % RAILS.length]! }));

/** Puts a provider before every chain, and a counter before every service. */
async function behindProviders(practice: Practice, settings: Partial<Provider> = {}) {
  const path = join(practice.home, 'config.json');
  const config = JSON.parse(readFileSync(path, 'utf8'));
  const providers = CHAINS.map(() => createProvider(settings));
  const proxies: TestProxy[] = [];

  async function before(url: string, provider?: Provider): Promise<string> {
    proxies.push(await startProxy(url, provider?.meddle));
    return `${proxies.at(-1)!.url}${new URL(url).pathname.replace(/\/$/, '')}`;
  }
  for (const [index, chain] of CHAINS.entries())
    config.chains[chain].rpc = [await before(config.chains[chain].rpc[0], providers[index])];
  for (const rail of Object.values<any>(config.rails)) rail.api = await before(rail.api);
  writeFileSync(path, JSON.stringify(config));

  return {
    limit(limits: Partial<Provider>): void {
      for (const provider of providers) Object.assign(provider, limits);
    },

    async insertBlocks(count: number): Promise<void> {
      for (const [index, chain] of CHAINS.entries()) {
        providers[index]!.insertBlocks(
          count,
          Number(await practice.client(chain).getBlockNumber()),
        );
      }
      await practice.controls.advance(0);
    },

    /** The desk starts knowing nothing of these nodes. */
    async count(work: () => Promise<unknown>) {
      rmSync(join(practice.home, 'nodes.json'), { force: true });
      for (const { requests } of proxies) requests.length = 0;
      for (const provider of providers) provider.refused = 0;

      const start = performance.now();
      await work();
      const requests = proxies.flatMap((proxy) => proxy.requests);
      return {
        requests: requests.length,
        'for logs': requests.filter((request) => request?.method === 'eth_getLogs').length,
        refused: providers.reduce((total, { refused }) => total + refused, 0),
        seconds: rounded((performance.now() - start) / 1000),
      };
    },

    [Symbol.dispose]() {
      for (const proxy of proxies) proxy.close();
    },
  };
}

function received(practice: Practice, file: FileRow[]): Promise<bigint[]> {
  return Promise.all(file.map(({ recipient }) => practice.balance('arbitrum', 'USDC', recipient)));
}

const CATCH_UPS = [2_000, 10].flatMap((logRange) => [
  { logRange, when: 'before', stateBlocks: Number.POSITIVE_INFINITY },
  { logRange, when: 'after', stateBlocks: Number.POSITIVE_INFINITY },
  { logRange, when: 'before', stateBlocks: 128 },
]);

for (const { logRange, when, stateBlocks } of CATCH_UPS) {
  const title = `cap ${logRange}, delivered ${when} the blocks${stateBlocks === 128 ? ', no archive' : ''}`;

  test(`one sync of 8 transfers after 50,000 blocks: ${title}`, () =>
    onNewNetwork(ALL, async (practice) => {
      using nodes = await behindProviders(practice);
      const file = overRails(8);
      await practice.controls.setSolver('off');
      await pay(practice, file);

      if (when === 'after') await nodes.insertBlocks(50_000);
      await practice.controls.setSolver('normal');
      await expect
        .poll(async () => (await received(practice, file)).every(Boolean), PATIENCE)
        .toBe(true);
      // The solvers then prove their deliveries and collect, which the desk has to find too.
      await sleep(3_000);
      if (when === 'before') await nodes.insertBlocks(50_000);

      nodes.limit({ ...HOSTED, logRange, stateBlocks });
      const figures = await nodes.count(async () => {
        const { transfers } = (await measure(practice, 'sync', '--json')).json;
        expect(transfers).toMatchObject(file.map(() => ({ status: 'delivered', stale: false })));
      });
      console.table({ [title]: figures });
      expect(figures.requests).toBeLessThanOrEqual(logRange === 10 ? 400 : 150);
    }));
}

test('recover, 120,000 blocks past the checkpoint of a 4,000,000-block chain', () =>
  onNewNetwork({ only: ['eco'] }, async (practice) => {
    using nodes = await behindProviders(practice);
    await nodes.insertBlocks(3_880_000);
    await pay(practice, [row()], '--wait');
    await nodes.insertBlocks(120_000);

    const args = [row().recipient, 5_000_000n] as const;
    const data = encodeFunctionData({ abi: erc20Abi, functionName: 'transfer', args });
    await practice.sendAs('base', 'treasury', { to: practice.token('base', 'USDC'), data });

    nodes.limit(HOSTED);
    const figures = await nodes.count(async () => {
      expect(JSON.stringify((await measure(practice, 'recover', '--json')).json)).toContain(
        '"found":1',
      );
    });
    console.table({ 'recover on three chains': figures });
    expect(figures['for logs']).toBeLessThan(300);
  }));

test('40 rows over six rails', () =>
  onNewNetwork(ALL, async (practice) => {
    using nodes = await behindProviders(practice, HOSTED);
    const file = overRails(40);

    const figures = await nodes.count(() => pay(practice, file, '--wait'));
    expect((await received(practice, file)).every((amount) => amount >= 100_000_000n)).toBe(true);
    console.table({
      '40 rows': { ...figures, '%': rounded((100 * figures.refused) / figures.requests) },
    });
    expect(figures.refused / figures.requests).toBeLessThan(0.05);
  }));

test('a desk with one transfer that has waited ten minutes', () =>
  onNewNetwork({ only: ['eco'] }, async (practice) => {
    using nodes = await behindProviders(practice, HOSTED);
    await pay(practice, [row({ recipient: UNSERVED_RECIPIENT })], '--reward-bps', '5');

    // Only the desk's clock is moved, so the funding is not final yet, as on a live chain.
    const home = createHome(practice.home, { say() {}, progress() {} });
    const now = (): Date => new Date(Date.now() + 570_000);
    const worker = startWorker(
      async () => ({ ...(await home.open()), now }),
      () => {},
    );
    await sleep(20_000);

    const figures = await nodes.count(() => sleep(300_000));
    await worker.stop();
    await home.close();
    console.table({ 'in five minutes': { ...figures, 'a minute': figures.requests / 5 } });
    expect(figures.requests / 5).toBeLessThanOrEqual(10);
  }));
