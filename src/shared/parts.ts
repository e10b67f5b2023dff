// A large payment can be sent in parts: a small test first, tranches, or both. Each part is a transfer
// of its own, and is signed only once all before it are delivered.
import { z } from 'zod';
import { formatMoney, larger, type Money, parseAmount, sum } from './amount.ts';
import { type Group, grouped } from './collections.ts';
import type { Parsed } from './parsed.ts';
import type { Status } from './transfer-state.ts';
import { counted } from './words.ts';

export const MOST_TRANCHES = 20;

export const LARGE_ABOVE_PATTERN = /^\d{1,15}(\.\d{1,6})?$/;

export const largeSchema = z
  .strictObject({
    /** In whole stablecoins. Zero turns the caution off. */
    above: z
      .string()
      .regex(LARGE_ABOVE_PATTERN, 'expected an amount such as "100000"')
      .default('100000'),
  })
  .prefault({});

export const splitSchema = z.object({
  /** The test's amount, in whole tokens. It is taken out of the payment, and not added to it. */
  testFirst: z.string().trim().max(100).optional(),
  /** How many equal parts the rest is sent in. */
  tranches: z.int().min(1).max(MOST_TRANCHES).optional(),
});
export type Split = z.output<typeof splitSchema>;

/** `payment` is the id that all the parts share. `amounts` has them all, and adds up to the row. */
export type Part = { payment: string; index: number; amounts: bigint[] };

/** The first earlier part that is not delivered. Its status is null where it was discarded. */
export type Awaited = { index: number; status: Status | null };

/** An earlier part with one of these statuses is on its way, with no need of a person. */
const UNDER_WAY: readonly Status[] = ['planned', 'sending', 'in_flight'];

export function asksForParts({ testFirst, tranches }: Split): boolean {
  return testFirst !== undefined || tranches !== undefined;
}

/** The amounts of the parts, which add up exactly. The last takes what does not divide. */
export function splitAmount(whole: Money, { testFirst, tranches = 1 }: Split): Parsed<bigint[]> {
  const test = testFirst === undefined ? null : parseAmount(testFirst, whole.decimals);
  if (test && 'error' in test) return { error: `The test's amount is wrong. ${test.error}` };

  const first = test ? [test.value] : [];
  const rest = whole.amount - sum(first);
  const each = rest / BigInt(tranches);
  if (each <= 0n) return { error: `${formatMoney(whole)} is too little to be split that way.` };

  const equal = Array.from({ length: tranches - 1 }, () => each);
  return { value: [...first, ...equal, rest - sum(equal)] };
}

/** The row as it was written, before it was split. */
export function wholeOf<T extends { amount: bigint; part?: Part }>(row: T): T {
  if (!row.part) return row;

  const { part, ...rest } = row;
  return { ...rest, amount: sum(part.amounts) } as T;
}

/** `Part 2 of 4`. */
export function spokenPart({ index, amounts }: Part): string {
  return `Part ${index + 1} of ${amounts.length}`;
}

export function isStoppedBy({ status }: Awaited): boolean {
  return status === null || !UNDER_WAY.includes(status);
}

export function spokenWait(awaited: Awaited): string {
  const { index, status } = awaited;
  const earlier = `part ${index + 1}`;

  if (!isStoppedBy(awaited)) return `It waits for ${earlier} to be delivered.`;
  if (status === null)
    return `It is stopped, since ${earlier} was discarded. Import its file again to plan that part.`;

  const next = status === 'attention' ? 'See to' : 'Resend';
  return `It is stopped, since ${earlier} was not delivered. ${next} that part, or discard the rest.`;
}

/** A test proves most where it goes the same way as the rest, so parts are routed as the largest is. */
export function routedAmountOf({ amount, part }: { amount: bigint; part?: Part }): bigint {
  return part ? part.amounts.reduce(larger) : amount;
}

export function spokenStopped(parts: number): string {
  return `An earlier part that was not delivered stops ${counted(parts, 'later part')}. Open that part for its next step: the rest go on once it, or its resend, is delivered. Or discard what is unsigned.`;
}

/** Gathers the parts of each payment. A transfer that is not split is by itself. */
export function byPayment<T extends { id: string; row: { part?: Part } }>(
  transfers: readonly T[],
): Group<T>[] {
  return grouped(transfers, ({ id, row }) => row.part?.payment ?? id);
}
