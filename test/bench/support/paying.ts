// Pays a file with the built command line, on a practice network that serves nothing else.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { type Address, erc20Abi } from 'viem';
import { chunked } from '../../../src/shared/collections.ts';
import type { PracticeEvmChain } from '../../../src/shared/practice-network.ts';
import { finished, type Ran, startCli } from '../../support/cli.ts';
import { csv, type FileRow, row } from '../../support/files.ts';
import { type Practice, type PracticeOptions, startPractice } from '../../support/practice.ts';

const USAGE_PROBE = new URL('usage.js', import.meta.url);

/**
 * A practice block is final in about a minute, and a live one in a quarter of an hour. So on a live
 * chain a whole batch is still watched when its last wave is signed, and with this many blocks here too.
 */
export const NEVER_FINAL = 10_000;

export type Measured = Ran & { seconds: number; cpuSeconds: number; peakMegabytes: number };

export async function onNewNetwork<T>(
  options: PracticeOptions,
  work: (practice: Practice) => Promise<T>,
): Promise<T> {
  const practice = await startPractice(options);
  try {
    return await work(practice);
  } finally {
    await practice.stop();
  }
}

export function pay(practice: Practice, rows: FileRow[], ...flags: string[]): Promise<Measured> {
  const file = join(practice.home, 'payouts.csv');
  writeFileSync(file, csv(rows));
  return measure(practice, 'pay', file, '--yes', ...flags);
}

/** Runs a command that must succeed, and times it from the start of its process to the end. */
export async function measure({ home }: Practice, ...args: string[]): Promise<Measured> {
  const { env, usage } = probe(home);

  const start = performance.now();
  const ran = await finished(startCli(home, args, env));
  const seconds = (performance.now() - start) / 1000;
  expect(ran.status, ran.stderr.slice(-2_000)).toBe(0);

  return Object.assign(ran, { seconds, ...usage() });
}

/** A process that is given `env` reports what it used as it exits. `usage` reads that. */
export function probe(folder: string) {
  const path = join(folder, 'usage.json');
  const NODE_OPTIONS = `--import ${USAGE_PROBE} ${process.env.BENCH_NODE_OPTIONS ?? ''}`;

  return {
    env: { NODE_OPTIONS, BENCH_USAGE_FILE: path },
    usage() {
      const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(readFileSync(path, 'utf8'));
      return {
        cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
        peakMegabytes: (maxRSS * 1024) / 1e6,
      };
    },
  };
}

/** Every row has a recipient, an amount and a reference of its own, and gets its own quotes. */
export function ecoRows(count: number): FileRow[] {
  return Array.from({ length: count }, (_, at) =>
    row({ amount: (10 + at / 1_000).toFixed(3), reference: `INV-${at}`, rail: 'eco' }),
  );
}

export async function tokensOf(
  practice: Practice,
  chain: PracticeEvmChain,
  symbol: string,
  holders: readonly Address[],
): Promise<bigint[]> {
  const token = { address: practice.token(chain, symbol), abi: erc20Abi } as const;
  const balances: bigint[] = [];

  for (const some of chunked(holders, 1_000)) {
    const contracts = some.map(
      (holder) => ({ ...token, functionName: 'balanceOf', args: [holder] }) as const,
    );
    const options = { contracts, allowFailure: false, batchSize: 0 } as const;
    balances.push(...(await practice.client(chain).multicall(options)));
  }
  return balances;
}

export function rounded(value: number, places = 1): number {
  return Number(value.toFixed(places));
}
