// How offers are ranked: by cost with time weighed in, or by speed.
import { parseUnits } from 'viem';
import { z } from 'zod';
import { formatMoney, type Money, magnitudeOf } from './amount.ts';
import { RANKINGS, type RailOffer, type RailQuote, type Ranking } from './comparison.ts';
import { type Parsed, quoted } from './parsed.ts';
import { spokenSeconds } from './words.ts';

/** In place of an origin's name: each row is paid from where it costs least. */
export const AUTO = 'auto';

export const COST_PER_HOUR_PATTERN = /^\d{1,6}(\.\d{1,6})?$/;

export const MOST_WITHIN_SECONDS = 7 * 86_400;

/** Solvers' estimates differ by seconds, and nobody would pay for those. */
const FREE_SECONDS = 120;

const COST_DECIMALS = 6;

/** In dollars. It is a guess, high enough that only a transfer with a real saving takes such a rail. */
const UNPRICED_FEE = 5n;

export const routingSchema = z
  .strictObject({
    rank: z.enum(RANKINGS).default('cost'),
    /** How long each rail has to give its quote, when several are compared. */
    timeoutSeconds: z.number().positive().max(120).default(5),
    /** What it is worth, in dollars, to have one transfer arrive an hour sooner. */
    costPerHour: z
      .string()
      .regex(COST_PER_HOUR_PATTERN, 'expected an amount such as "15"')
      .default('0'),
    /** A rail that expects to take longer is not chosen. */
    withinSeconds: z.int().positive().max(MOST_WITHIN_SECONDS).optional(),
  })
  .prefault({});

export type Preference = { rank: Ranking; costPerHour: string; withinSeconds?: number | undefined };

/** `seconds` is null where a rail does not say. */
export type Candidate = { cost: Money; seconds: number | null };

/** What an offer is ranked by. A fee in the native coin that no feed prices must not pass for free. */
export function costOf({ total, fee, nativeFee }: RailOffer): Money {
  const guess = nativeFee ? UNPRICED_FEE * 10n ** BigInt(fee.decimals) : 0n;
  return total ?? { ...fee, amount: fee.amount + guess };
}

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

/** A score as one number, which can be added up over a batch. */
export function weightOf(preference: Preference, candidate: Candidate): number {
  const [, first = 0, second = 0] = scoreOf(preference, candidate);
  return preference.rank === 'cost' ? first : Math.min(first, MOST_WITHIN_SECONDS) * 1e6 + second;
}

export function compareScores(a: readonly number[], b: readonly number[]): number {
  return a.map((score, index) => score - (b[index] ?? 0)).find((gap) => gap !== 0) ?? 0;
}

/** Why the first of some ranked quotes is ahead of a cheaper one. Null where it is the cheapest. */
export function whyFirst(
  { rank, costPerHour }: Preference,
  quotes: readonly RailQuote[],
  titleOf: (rail: string) => string,
): string | null {
  const [first, ...rest] = quotes.flatMap(({ rail, offer }) => {
    if (!offer || offer.simulation.state === 'failed') return [];

    const { seconds, slower, total, nativeFee } = offer;
    const own = {
      title: titleOf(rail),
      seconds,
      cost: costOf(offer),
      isGuess: !total && !!nativeFee,
    };
    if (!slower) return own;

    const cost = { ...own.cost, amount: own.cost.amount - slower.saves };
    return [
      own,
      { ...own, title: `${own.title} at a slower speed`, seconds: slower.seconds, cost },
    ];
  });
  const [cheapest] = rest.sort((a, b) => Number(a.cost.amount - b.cost.amount));
  if (!first || !cheapest || cheapest.cost.amount >= first.cost.amount) return null;

  const saved = formatMoney({ ...first.cost, amount: first.cost.amount - cheapest.cost.amount });
  const takes =
    cheapest.seconds === null ? 'gives no time' : `takes about ${spokenSeconds(cheapest.seconds)}`;
  const rule =
    rank === 'speed'
      ? 'the fastest was asked for'
      : `an hour of waiting counts as ${costPerHour} ${first.cost.token}`;
  const guess =
    first.isGuess || cheapest.isGuess
      ? ` A fee that no feed prices counts as ${UNPRICED_FEE} ${first.cost.token}.`
      : '';
  return `${cheapest.title} costs ${saved} less, but ${takes}. ${first.title} ranks first because ${rule}.${guess}`;
}

/** What a ranking by cost leaves out or guesses, for want of the native coin's price. */
export function unpricedAmong(quotes: readonly RailQuote[]): {
  gas: string | null;
  fee: string | null;
} {
  const offers = quotes.flatMap(({ offer }) => offer ?? []);
  const unpriced = offers.length > 1 ? offers.filter(({ total }) => !total) : [];
  const gases = unpriced.flatMap(({ gas }) => gas ?? []);
  const other = gases.find(({ amount }) => amount !== gases[0]?.amount);
  const charging = unpriced.find(({ nativeFee }) => nativeFee);

  return {
    gas: other
      ? `Gas differs between the rails and is not counted, since ${other.token} has no price here.`
      : null,
    fee: charging?.nativeFee
      ? `A rail's fee in ${charging.nativeFee.token} is ranked as if it were ${UNPRICED_FEE} ${charging.fee.token}.`
      : null,
  };
}

const UNIT_SECONDS = { s: 1, m: 60, h: 3_600, d: 86_400 };

/** `90s`, `5m`, `2h` or `1d`, in seconds. */
export function parseWithin(text: string): Parsed<number> {
  const [, count, unit] = /^(\d{1,7}) ?([smhd])$/.exec(text) ?? [];
  const seconds = Number(count) * UNIT_SECONDS[unit as keyof typeof UNIT_SECONDS];

  return seconds > 0 && seconds <= MOST_WITHIN_SECONDS
    ? { value: seconds }
    : { error: `${quoted(text)} is not a time from 1s to 7d, such as 90s, 5m or 2h.` };
}
