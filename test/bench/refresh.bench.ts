import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { toEventSelector, toHex } from 'viem';
import { FILLED } from '../../src/main/rails/across/contracts.ts';
import type { PracticeEvmChain } from '../../src/shared/practice-network.ts';
import { type FileRow, rows } from '../support/files.ts';
import type { Practice } from '../support/practice.ts';
import { startProxy, type TestProxy } from '../support/proxy.ts';
import { measure, onNewNetwork, pay, rounded, tokensOf } from './support/paying.ts';

const TRANSFERS = Number(process.env.BENCH_ROWS ?? 1_000);
const AMOUNT = 10_000_000n;
const PATIENCE = { timeout: 600_000, intervals: [1_000] };

type RailContext = {
  rail: string;
  cells?: Record<string, string>;
  /** The baseline's one request. It tells whether the transfer is still open. */
  isOpen?(config: any, orderId: string): Promise<boolean>;
};

const ROUTES: RailContext[] = [
  {
    rail: 'eco',
    async isOpen({ rails }, orderId) {
      const { results } = await ask(`${rails.eco.api}/v1/intents/status?intentHash=${orderId}`);
      return results[0].status === 'pending';
    },
  },
  {
    rail: 'across',
    async isOpen({ chains }, orderId) {
      const topics = [toEventSelector(FILLED), null, toHex(BigInt(orderId), { size: 32 })];
      const params = [{ topics, fromBlock: '0x0' }];
      const request = { jsonrpc: '2.0', id: 1, method: 'eth_getLogs', params };
      return (await ask(chains.arbitrum.rpc[0], request)).result.length === 0;
    },
  },
  {
    rail: 'tac',
    cells: { token: 'USDT', from_chain: 'ton', chain: 'tac' },
    async isOpen({ rails }, orderId) {
      const { response } = await ask(`${rails.tac.sequencers[0]}status`, {
        operationIds: [orderId],
      });
      return response[orderId].stage !== 'executedInTAC';
    },
  },
  { rail: 'oif' },
  { rail: 'relay' },
  { rail: 'trails' },
];

async function ask(url: string, body?: object): Promise<any> {
  return (await fetch(url, body && { method: 'POST', body: JSON.stringify(body) })).json();
}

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
    config: JSON.parse(text),
    /** Each call inside a JSON-RPC batch counts as a request. */
    async count(work: () => Promise<unknown>): Promise<number> {
      for (const { requests } of proxies) requests.length = 0;
      await work();
      return proxies.flatMap(({ requests }) => requests.flat()).length;
    },
    close() {
      for (const proxy of proxies) proxy.close();
    },
  };
}

async function figuresOf(
  practice: Practice,
  { rail, cells, isOpen }: RailContext,
): Promise<object> {
  const file = rows(TRANSFERS, { amount: '10', rail, ...cells });
  const { chain, token } = file[0] as FileRow & { chain: PracticeEvmChain };
  const received = async (): Promise<bigint[]> =>
    tokensOf(
      practice,
      chain,
      token,
      file.map(({ recipient }) => recipient),
    );

  let last = { seconds: 0, transfers: [] as { status: string; stale: boolean; orderId: string }[] };
  async function refresh(): Promise<string[]> {
    const { seconds, json } = await measure(practice, 'sync', '--json');
    last = { seconds, transfers: json.transfers };
    expect(last.transfers).toHaveLength(TRANSFERS);
    return [...new Set(last.transfers.map(({ status, stale }) => (stale ? 'stale' : status)))];
  }

  await practice.controls.setSolver('off');
  await pay(practice, file);
  // A transfer from TON is in flight before its messages have all reached the bridge.
  await expect.poll(refresh, PATIENCE).toEqual(['in_flight']);
  await expect
    .poll(
      () =>
        refresh().then(() =>
          last.transfers.every(({ orderId }) => rail !== 'tac' || orderId.startsWith('0x')),
        ),
      PATIENCE,
    )
    .toBe(true);

  const proxies = await startCounting(practice);
  const counted = (status: string): Promise<number> =>
    proxies.count(async () => expect(await refresh()).toEqual([status]));

  try {
    const waiting = await counted('in_flight');
    const { seconds, transfers } = last;
    const baseline =
      isOpen &&
      (await proxies.count(async () => {
        for (const { orderId } of transfers)
          expect(await isOpen(proxies.config, orderId)).toBe(true);
      }));

    await practice.controls.advance(0);
    const newlyFinal = await counted('in_flight');
    expect(new Set(await received())).toEqual(new Set([0n]));

    await practice.controls.setSolver('normal');
    await expect
      .poll(async () => (await received()).every((amount) => amount >= AMOUNT), PATIENCE)
      .toBe(true);

    return {
      ...(baseline && { 'one a transfer': baseline }),
      'all waiting': waiting,
      'its seconds': rounded(seconds),
      'all funding newly final': newlyFinal,
      'all newly delivered': await counted('delivered'),
    };
  } finally {
    proxies.close();
  }
}

for (const context of ROUTES) {
  test(`the requests in one refresh of open transfers over ${context.rail}`, async () => {
    const figures = await onNewNetwork({ only: ['eco', context.rail] }, (practice) =>
      figuresOf(practice, context),
    );
    console.table({ [`${TRANSFERS} over ${context.rail}`]: figures });
  });
}
