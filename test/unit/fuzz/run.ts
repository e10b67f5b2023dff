import { ORPCError } from '@orpc/server';
import * as fc from 'fast-check';
import { expect } from 'vitest';
import { RefusedError } from '../../../src/shared/errors.ts';

/** It multiplies every property's number of runs. */
const DEPTH = Number(process.env.FUZZ_RUNS ?? 1);
const SEED = Number(process.env.FUZZ_SEED ?? 17);

/** Far more than any input takes on a busy machine, and far less than a quadratic parser would. */
const MOST_CPU_MS = 3_000;

/** What the runtime says, where our own sentence should be. */
const RAW = /Cannot read prop|is not a function|call stack|out of range|Cannot convert|\[object /;

type Plan<T> = { runs: number; reaches: string[]; examples?: T[] };

/** `judge` checks one input, and names its outcome. Generated input must reach each of `reaches`. */
export async function fuzz<T>(
  inputs: fc.Arbitrary<T>,
  { runs, reaches, examples = [] }: Plan<T>,
  judge: (input: T) => string | Promise<string>,
): Promise<void> {
  async function timed(input: T): Promise<string> {
    const start = process.cpuUsage();
    const outcome = await judge(input);
    expect(process.cpuUsage(start).user / 1_000).toBeLessThan(MOST_CPU_MS);
    return outcome;
  }
  for (const example of examples) await timed(example);

  const counts = new Map<string, number>();
  const property = fc.asyncProperty(inputs, async (input) => {
    const outcome = await timed(input);
    counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  });
  await fc.assert(property, { seed: SEED, numRuns: runs * DEPTH, includeErrorInReport: true });

  for (const outcome of reaches)
    expect(counts.get(outcome) ?? 0, `runs that were "${outcome}"`).toBeGreaterThan(DEPTH);
  expect(Object.keys(Object.prototype)).toEqual([]);
}

export function expectSentence(message: string): void {
  expect(message).toMatch(/\w+ \w+/);
  expect(message).not.toMatch(RAW);
}

/** Null where it was refused by name. Any other error fails the test. */
export async function unlessRefused<T>(parse: () => T | Promise<T>): Promise<T | null> {
  try {
    return await parse();
  } catch (error) {
    const isRefusal =
      error instanceof RefusedError || (error instanceof ORPCError && error.code === 'REFUSED');
    if (!isRefusal) throw error;
    expectSentence(error.message);
    return null;
  }
}
