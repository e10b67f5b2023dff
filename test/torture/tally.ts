// Each part of a run leaves its tally in a file, so that the parts can be summed.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Tally } from './round.ts';

const FOLDER = process.env.TORTURE_TALLIES ?? join(tmpdir(), 'waybill-torture');

const pathOf = (part: number, parts: number) => join(FOLDER, `part-${part}-of-${parts}.json`);

/** An earlier run's tally must not stand in for a part that never ends. */
export function forgetTally(part: number, parts: number): void {
  rmSync(pathOf(part, parts), { force: true });
}

export function saveTally(part: number, parts: number, tally: Tally): void {
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(pathOf(part, parts), JSON.stringify(sorted(tally), null, 2));
}

export function sumOfParts(parts: number): Tally {
  const total: Tally = {};
  for (let part = 1; part <= parts; part++)
    addTo(total, JSON.parse(readFileSync(pathOf(part, parts), 'utf8')));
  return total;
}

export function addTo(total: Tally, more: Tally): void {
  for (const [what, times] of Object.entries(more)) total[what] = (total[what] ?? 0) + times;
}

export function sorted(tally: Tally): Tally {
  return Object.fromEntries(Object.entries(tally).sort());
}
