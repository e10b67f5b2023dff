import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { parseUnits } from 'viem';
import { sum } from '../../src/shared/amount.ts';
import { addressOf, type Practice } from '../support/practice.ts';
import {
  ecoRows,
  type Measured,
  NEVER_FINAL,
  onNewNetwork,
  pay,
  rounded,
  tokensOf,
} from './support/paying.ts';

const SIZES = (process.env.BENCH_ROWS ?? '1000,10000').split(',').map(Number);

function neverFinal({ home }: Practice): void {
  const path = join(home, 'config.json');
  const config = JSON.parse(readFileSync(path, 'utf8'));
  for (const chain of ['base', 'arbitrum']) config.chains[chain].finalityBlocks = NEVER_FINAL;
  writeFileSync(path, JSON.stringify(config));
}

function deliver(count: number): Promise<Measured> {
  return onNewNetwork({ only: ['eco'] }, async (practice) => {
    const rows = ecoRows(count);
    const amounts = rows.map(({ amount }) => parseUnits(amount, 6));
    const treasury = addressOf('treasury');
    await practice.mint('base', 'USDC', treasury, sum(amounts));
    const before = await practice.balance('base', 'USDC', treasury);

    neverFinal(practice);
    const paid = await pay(practice, rows, '--wait', '--json');

    const recipients = rows.map(({ recipient }) => recipient);
    expect(await tokensOf(practice, 'arbitrum', 'USDC', recipients)).toEqual(amounts);

    const transfers: { status: string; books: { left: string } }[] = paid.json.transfers;
    expect(transfers.filter(({ status }) => status === 'delivered')).toHaveLength(count);
    expect(before - (await practice.balance('base', 'USDC', treasury))).toBe(
      sum(transfers.map(({ books }) => BigInt(books.left))),
    );
    return paid;
  });
}

test('a batch over Eco, from its file to delivery', async () => {
  test.setTimeout(3_600_000);
  const table: Record<string, object> = {};
  let smallest: { ms: number; cpuMs: number } | undefined;

  for (const count of SIZES) {
    const { seconds, cpuSeconds, peakMegabytes } = await deliver(count);
    const [ms, cpuMs] = [(1000 * seconds) / count, (1000 * cpuSeconds) / count];
    smallest ??= { ms, cpuMs };

    table[`${count} rows`] = {
      's in all': rounded(seconds),
      'ms a row': rounded(ms),
      'times the first': rounded(ms / smallest.ms, 2),
      "desk's CPU, s": rounded(cpuSeconds),
      'CPU ms a row': rounded(cpuMs),
      'CPU times the first': rounded(cpuMs / smallest.cpuMs, 2),
      'peak MB': rounded(peakMegabytes, 0),
    };
  }
  console.table(table);
});
