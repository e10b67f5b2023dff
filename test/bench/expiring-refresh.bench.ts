import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { row } from '../support/files.ts';
import type { Practice } from '../support/practice.ts';
import { connectSolana } from '../support/practice-solana.ts';
import { connectTron } from '../support/practice-tron.ts';
import { startProxy } from '../support/proxy.ts';
import { measure, onNewNetwork, pay } from './support/paying.ts';

const TRANSFERS = Number(process.env.BENCH_ROWS ?? 1_000);

const CHAINS = {
  tron: { connect: connectTron, token: 'USDT' },
  solana: { connect: connectSolana, token: 'USDC' },
};

/** Blocks are so slow that none becomes final by itself. */
const BLOCK_SECONDS = { tron: 30, solana: 10 };

async function figuresOf(practice: Practice, chain: keyof typeof CHAINS): Promise<object> {
  const { connect, token } = CHAINS[chain];
  const node = connect(practice);
  await node.stock('treasury', 0, 100_000);
  await practice.controls.up({ blockTime: BLOCK_SECONDS[chain] });

  const file = Array.from({ length: TRANSFERS }, () =>
    row({ recipient: node.newAddress(), amount: '1', token, chain, from_chain: chain }),
  );
  await pay(practice, file, '--wait');

  const path = join(practice.home, 'config.json');
  const proxy = await startProxy(node.url);
  writeFileSync(path, readFileSync(path, 'utf8').replace(node.url, proxy.url));

  /** Each call inside a JSON-RPC batch counts as a request. */
  async function refresh(final: boolean): Promise<number> {
    proxy.requests.length = 0;
    const { transfers } = (await measure(practice, 'sync', '--json')).json;
    const states = transfers.map((each: any) => [each.status, each.stale, each.final]);

    expect(states).toEqual(file.map(() => ['delivered', false, final]));
    return proxy.requests.flat().length;
  }

  try {
    const open = await refresh(false);
    await node.finalize();
    return { 'in a block, and not final': open, 'all newly final': await refresh(true) };
  } finally {
    proxy.close();
  }
}

for (const chain of ['tron', 'solana'] as const) {
  test(`the requests in one refresh of open transfers on ${chain}`, async () => {
    const figures = await onNewNetwork({ only: ['eco', chain] }, (practice) =>
      figuresOf(practice, chain),
    );
    console.table({ [`${TRANSFERS} on ${chain}`]: figures });
  });
}
