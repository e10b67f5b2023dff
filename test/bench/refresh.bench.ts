import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { Address } from '@ton/core';
import type { PracticeEvmChain } from '../../src/shared/practice-network.ts';
import { finished, startCli } from '../support/cli.ts';
import { type FileRow, row } from '../support/files.ts';
import type { Practice } from '../support/practice.ts';
import { tonOf } from '../support/practice-ton.ts';
import { startProxy, type TestProxy } from '../support/proxy.ts';
import { onNewNetwork, pay, probe, tokensOf } from './support/paying.ts';

const TRANSFERS = Number(process.env.BENCH_ROWS ?? 1_000);
const AMOUNT = 10_000_000n;
const STANDARD_ATTESTATION_SECONDS = 1_200;
const PATIENCE = { timeout: 600_000, intervals: [1_000] };

type Route = {
  name: string;
  /** The practice network's protocol, where it is not named as the rail is. */
  protocol?: string;
  cells: { rail: string } & Record<string, string>;
  /** A practice home supplies a key unless this variable is set. */
  relayKey?: string;
};

const ROUTES: Route[] = [
  { name: 'Eco', cells: { rail: 'eco' } },
  { name: 'Across', cells: { rail: 'across' } },
  { name: 'OIF', cells: { rail: 'oif' } },
  { name: 'LI.FI', protocol: 'oif', cells: { rail: 'lifi' } },
  { name: 'Trails', cells: { rail: 'trails' } },
  { name: 'USDT0', cells: { rail: 'usdt0', token: 'USDT', from_chain: 'ethereum' } },
  { name: 'CCTP', cells: { rail: 'cctp' } },
  { name: 'Relay with a key', cells: { rail: 'relay' } },
  { name: 'Relay without a key', cells: { rail: 'relay' }, relayKey: '' },
  { name: 'TON to TAC', cells: { rail: 'tac', token: 'USDT', from_chain: 'ton', chain: 'tac' } },
  { name: 'TAC to TON', cells: { rail: 'tac', token: 'USDT', from_chain: 'tac', chain: 'ton' } },
];

/** Puts a proxy before every node and service in config.json. */
async function startCounting({ home }: Practice) {
  const path = join(home, 'config.json');
  const proxies: TestProxy[] = [];
  let text = readFileSync(path, 'utf8');

  for (const url of new Set(text.match(/http:\/\/127\.0\.0\.1:\d+/g))) {
    const proxy = await startProxy(url);
    proxies.push(proxy);
    text = text.replace(new RegExp(`${url}\\b`, 'g'), proxy.url);
  }
  writeFileSync(path, text);

  return {
    /** Each request's method or path. Each call inside a JSON-RPC batch counts as a request. */
    async record(work: () => Promise<unknown>): Promise<string[]> {
      for (const { requests, heads } of proxies) requests.length = heads.length = 0;
      await work();
      return proxies.flatMap(({ requests, heads }) =>
        requests.flatMap((request, at) =>
          [request].flat().map((call) => call?.method ?? heads[at]!.path.split('?')[0]),
        ),
      );
    },
    close() {
      for (const proxy of proxies) proxy.close();
    },
  };
}

function rowOf({ cells }: Route): FileRow {
  const onTon = cells.chain === 'ton' && { recipient: `${new Address(0, randomBytes(32))}` };
  return row({ amount: '10', ...cells, ...onTon });
}

/** One balance on TON takes a run of the emulator, so the rest wait until the last is paid. */
async function arePaid(practice: Practice, file: FileRow[]): Promise<boolean[]> {
  const { chain, token } = file[0]!;
  const holders = file.map(({ recipient }) => recipient);
  if (chain !== 'ton') {
    const balances = await tokensOf(practice, chain as PracticeEvmChain, token, holders);
    return balances.map((amount) => amount >= AMOUNT);
  }

  const paid: boolean[] = [];
  for (const holder of holders.toReversed()) {
    paid.push((await tonOf(practice).jettonBalance(holder)) >= AMOUNT);
    if (!paid.at(-1)) break;
  }
  return paid;
}

async function printFigures(practice: Practice, route: Route): Promise<void> {
  const { cells, relayKey } = route;
  const file = Array.from({ length: TRANSFERS }, () => rowOf(route));
  let transfers: { status: string; stale: boolean; orderId: string }[] = [];

  async function refresh(): Promise<string[]> {
    const env = { ...probe(practice.home).env, WAYBILL_RELAY_API_KEY: relayKey };
    const ran = await finished(startCli(practice.home, ['sync', '--json'], env));
    expect(ran.status, ran.stderr.slice(-2_000)).toBe(0);

    transfers = ran.json.transfers;
    expect(transfers).toHaveLength(TRANSFERS);
    return [...new Set(transfers.map(({ status, stale }) => (stale ? 'stale' : status)))];
  }

  await practice.controls.setSolver('off');
  await pay(practice, file);
  // A transfer from TON is in flight before its messages have all reached the bridge.
  const hasLeft = ({ orderId }: { orderId: string }): boolean =>
    cells.from_chain !== 'ton' || orderId.startsWith('0x');
  await expect
    .poll(async () => [await refresh(), transfers.every(hasLeft)], PATIENCE)
    .toEqual([['in_flight'], true]);

  const proxies = await startCounting(practice);

  async function count(name: string, status: string): Promise<void> {
    let statuses: string[] = [];
    const asked = await proxies.record(async () => (statuses = await refresh()));
    const kinds = [...Map.groupBy(asked, String)].map(([kind, all]) => `${all.length} ${kind}`);
    console.log(`${route.name}, ${name}: ${asked.length} (${kinds.join(', ')})`);
    expect(statuses).toEqual([status]);
  }

  try {
    await count('all waiting', 'in_flight');
    await practice.controls.advance(0);
    await count('all fundings newly final', 'in_flight');
    expect(await arePaid(practice, file)).not.toContain(true);

    await practice.controls.setSolver('normal');
    // Over CCTP the account mints, so the refresh finds attestations, and `sync` sends the mints.
    if (cells.rail === 'cctp') await practice.controls.advance(STANDARD_ATTESTATION_SECONDS);
    else await expect.poll(() => arePaid(practice, file), PATIENCE).not.toContain(false);
    await count('all newly delivered', 'delivered');
  } finally {
    proxies.close();
  }
}

for (const route of ROUTES) {
  test(`the requests in one refresh of ${TRANSFERS} open transfers: ${route.name}`, async () => {
    const only = ['eco', route.protocol ?? route.cells.rail];
    await onNewNetwork({ only }, (practice) => printFigures(practice, route));
  });
}
