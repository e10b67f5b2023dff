import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from '../e2e/support/fixtures.ts';
import { quantile } from './support/stopwatch.ts';

const ROUNDS = 31;
const WAYBILL = join(import.meta.dirname, '../../bin/waybill.js');

test('`waybill list` from a cold start, against `node -e 0`', () => {
  using cleanUp = new DisposableStack();
  const home = mkdtempSync(join(tmpdir(), 'waybill-'));
  cleanUp.defer(() => rmSync(home, { recursive: true }));

  // Such variables as NODE_EXTRA_CA_CERTS slow every start of Node, which would flatter the ratio.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith('NODE_')),
  );
  const node = (...args: string[]) =>
    execFileSync(process.execPath, args, { encoding: 'utf8', stdio: 'pipe', env });
  const waybill = (...args: string[]) => node(WAYBILL, ...args, '--home', home);

  // A practice day leaves a config.json with every chain and rail, as well as transfers.
  try {
    waybill('practice', 'day');
  } finally {
    waybill('practice', 'down');
  }
  expect(waybill('list')).toMatch(/more transfers can be shown/);

  const rounds = Array.from({ length: ROUNDS }, () => ({
    bare: timed(() => node('-e', '0')),
    list: timed(() => waybill('list')),
  }));
  const median = (name: 'bare' | 'list') =>
    quantile(
      rounds.map((round) => round[name]),
      0.5,
    );
  console.table({
    'node -e 0, ms': Math.round(median('bare')),
    'waybill list, ms': Math.round(median('list')),
    ratio: Number((median('list') / median('bare')).toFixed(1)),
  });
});

function timed(work: () => unknown): number {
  const started = performance.now();
  work();
  return performance.now() - started;
}
