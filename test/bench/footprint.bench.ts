// What paying costs in CPU, memory and disk, beside the same figures of `BENCH_BASELINE`.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { createORPCClient } from '@orpc/client';
import { RPCLink } from '@orpc/client/fetch';
import { expect, test } from '@playwright/test';
import type { Api } from '../../src/main/api/client.ts';
import { journalPath } from '../../src/main/hosts/home-folder.ts';
import { withDatabase } from '../../src/main/journal/sqlite/file.ts';
import { finished } from '../support/cli.ts';
import { csv } from '../support/files.ts';
import { type BenchHome, BUILDS, newHome } from './support/builds.ts';
import { ecoRows, NEVER_FINAL, probe, rounded } from './support/paying.ts';

const ROWS = Number(process.env.BENCH_ROWS ?? 10_000);
const WAITING = 200;
const FLAPS = 5;

async function withNetwork(launcher: string, finalityBlocks?: number): Promise<BenchHome> {
  const home = newHome(launcher);
  await home.run('practice', 'up');
  setFinality(home, finalityBlocks);
  return home;
}

function setFinality(home: BenchHome, finalityBlocks?: number): void {
  home.configure(({ chains }) => {
    for (const chain of ['base', 'arbitrum']) Object.assign(chains[chain], { finalityBlocks });
  });
}

function fileOf({ folder }: BenchHome, rows: number): string {
  const path = join(folder, 'payouts.csv');
  writeFileSync(path, csv(ecoRows(rows)));
  return path;
}

const queried = ({ folder }: BenchHome, query: string) =>
  withDatabase(journalPath(folder), (sqlite) => sqlite.prepare(query).pluck().get() as number);

const bytesOf = (home: BenchHome) => queried(home, 'select sum(pgsize) from dbstat');

async function compare(measure: (launcher: string) => Promise<object>): Promise<void> {
  test.setTimeout(3_600_000);
  const table: Record<string, object> = {};
  for (const [name, launcher] of BUILDS) table[name] = await measure(launcher);
  console.table(table);
}

test('`pay`, from a file to delivery, and its journal once all is final', () =>
  compare(async (launcher) => {
    await using home = await withNetwork(launcher, NEVER_FINAL);
    const { env, usage } = probe(home.folder);
    const args = ['pay', fileOf(home, ROWS), '--yes', '--wait', '--json'];

    const start = performance.now();
    expect((await finished(home.start(args, env))).status).toBe(0);
    const ms = performance.now() - start;

    setFinality(home);
    const settled = "select count(*) from transfers where status = 'delivered' and watched = 0";
    while (queried(home, settled) < ROWS) {
      await home.run('practice', 'advance', '60');
      await home.run('sync');
    }
    return {
      'ms a row': rounded(ms / ROWS),
      'CPU ms a row': rounded((1000 * usage().cpuSeconds) / ROWS, 2),
      'peak MB': rounded(usage().peakMegabytes, 0),
      'journal KB a row': rounded(bytesOf(home) / ROWS / 1000),
    };
  }));

test('`serve`, paying the same file', () =>
  compare(async (launcher) => {
    await using home = await withNetwork(launcher, NEVER_FINAL);
    const { env, usage } = probe(home.folder);
    const server = home.start(['serve', '--json'], env);
    const exited = once(server, 'exit');

    try {
      const url = new URL(JSON.parse((await once(createInterface(server.stdout), 'line'))[0]).url);
      const headers = { authorization: `Bearer ${url.searchParams.get('key')}` };
      const api: Api = createORPCClient(new RPCLink({ url: `${url.origin}/rpc`, headers }));

      const { batch } = await api.batches.plan({ name: 'payouts.csv', text: csv(ecoRows(ROWS)) });
      await api.batches.approve({ batch: batch!.id, digest: batch!.review.digest });

      // The batch's screen asks for these two as it follows.
      async function delivered(): Promise<number | undefined> {
        await api.transfers.list({ batch: batch!.id, limit: 150 });
        return (await api.batches.get({ batch: batch!.id })).counts.delivered;
      }
      await expect.poll(delivered, { timeout: 1_800_000, intervals: [1_000] }).toBe(ROWS);
    } finally {
      server.kill();
      await exited;
    }
    return {
      'CPU ms a row': rounded((1000 * usage().cpuSeconds) / ROWS, 2),
      'peak MB': rounded(usage().peakMegabytes, 0),
    };
  }));

test('a node that fails and recovers, while transfers wait', () =>
  compare(async (launcher) => {
    await using home = await withNetwork(launcher);
    await home.run('practice', 'solver', 'off');
    await home.run('pay', fileOf(home, WAITING), '--yes');
    await home.run('practice', 'advance', '60');
    await home.run('sync');

    async function flap(): Promise<void> {
      let nodes: string[];
      home.configure(({ chains: { arbitrum } }) => {
        [nodes, arbitrum.rpc] = [arbitrum.rpc, ['http://127.0.0.1:1']];
      });
      await finished(home.start(['sync']));
      expect(queried(home, 'select count(stale_reason) from transfers')).toBe(WAITING);

      home.configure(({ chains }) => Object.assign(chains.arbitrum, { rpc: nodes }));
      await home.run('sync');
    }

    const sizes = [bytesOf(home)];
    for (let flaps = 0; flaps < FLAPS; flaps++) sizes.push(await flap().then(() => bytesOf(home)));
    return {
      'bytes a transfer, first': rounded((sizes[1]! - sizes[0]!) / WAITING, 0),
      'each later time': rounded((sizes[FLAPS]! - sizes[1]!) / WAITING / (FLAPS - 1), 0),
    };
  }));
