// How many blocks one node lets a log query span. Providers word their refusals differently, and the
// range that they suggest can be the very one that they refused. So it is found by binary search.
import { z } from 'zod';
import type { NodeCache } from '../node-cache.ts';

/** The widest query that it has served, and the narrowest that it has refused for its width. */
export type Widths = { served: number; refused: number };

export type LogRange = {
  widths(): Widths;
  /**
   * Unless the node `named` the range as its reason, a refusal counts only if it happens twice in a
   * row.
   */
  learn(widths: Widths, named: boolean): void;
};

/** A refusal of so few blocks has another cause. */
export const LEAST_CAP = 5;

/** Providers choose round numbers, so only these are tried. */
const USUAL_CAPS = [
  5, 10, 25, 50, 80, 100, 250, 500, 1_000, 2_000, 3_000, 5_000, 10_000, 50_000, 100_000,
];

export function createLogRange(url: string, cache: NodeCache): LogRange {
  const cached = cache(`log range ${url}`, z.object({ served: z.int(), refused: z.int() }));
  let served = 0;
  let isSuspected = false;

  const widths = (): Widths => cached.get() ?? { served, refused: Number.POSITIVE_INFINITY };

  return {
    widths,

    learn(seen, named) {
      const known = widths();
      const isFirstRefusal = !Number.isFinite(known.refused) && Number.isFinite(seen.refused);
      const isDoubtful = isFirstRefusal && !named && !isSuspected;
      [served, isSuspected] = [seen.served, isDoubtful];

      const isNew = seen.served !== known.served || seen.refused !== known.refused;
      if (Number.isFinite(seen.refused) && isNew && !isDoubtful) cached.set(seen);
    },
  };
}

/** The width to ask for next. It is infinite until a query has been refused. */
export function widthToTry({ served, refused }: Widths): number {
  if (!Number.isFinite(refused)) return refused;

  const untried = USUAL_CAPS.filter((cap) => cap > served && cap < refused);
  return untried[Math.floor(untried.length / 2)] ?? Math.max(served, LEAST_CAP);
}
