// How offers are ranked: by cost with time weighed in, or by speed.
import { parseUnits } from 'viem';
import { z } from 'zod';
import { type Money, magnitudeOf } from './amount.ts';
import { RANKINGS, type Ranking } from './comparison.ts';

export const MOST_WITHIN_SECONDS = 7 * 86_400;

/** Solvers' estimates differ by seconds, and nobody would pay for those. */
const FREE_SECONDS = 120;

const COST_DECIMALS = 6;

export const routingSchema = z
  .strictObject({
    rank: z.enum(RANKINGS).default('cost'),
    /** How long each rail has to give its quote, when several are compared. */
    timeoutSeconds: z.number().positive().max(120).default(5),
    /** What it is worth, in whole stablecoins, to have one transfer arrive an hour sooner. */
    costPerHour: z
      .string()
      .regex(/^\d{1,6}(\.\d{1,6})?$/, 'expected an amount such as "15"')
      .default('0'),
    /** A rail that expects to take longer is not chosen. */
    withinSeconds: z.int().positive().max(MOST_WITHIN_SECONDS).optional(),
  })
  .prefault({});

export type Preference = { rank: Ranking; costPerHour: string; withinSeconds?: number | undefined };

/** `seconds` is null where a rail does not say. */
export type Candidate = { cost: Money; seconds: number | null };

export function isTooSlow(
  { withinSeconds }: Pick<Preference, 'withinSeconds'>,
  seconds: number | null,
): boolean {
  return withinSeconds !== undefined && seconds !== null && seconds > withinSeconds;
}

/** Lower is better, and an earlier place counts before a later one. It only orders, so it may round. */
export function scoreOf(preference: Preference, { cost, seconds }: Candidate): number[] {
  const waited = BigInt(Math.ceil(Math.max(0, (seconds ?? 0) - FREE_SECONDS)));
  const amount = (parseUnits(preference.costPerHour, COST_DECIMALS) * waited) / 3_600n;

  const total = magnitudeOf(cost) + magnitudeOf({ amount, decimals: COST_DECIMALS });
  const time = seconds ?? Number.MAX_SAFE_INTEGER;
  return [
    Number(isTooSlow(preference, seconds)),
    ...(preference.rank === 'cost' ? [total, time] : [time, total]),
  ];
}

export function compareScores(a: readonly number[], b: readonly number[]): number {
  return a.map((score, index) => score - (b[index] ?? 0)).find((gap) => gap !== 0) ?? 0;
}
