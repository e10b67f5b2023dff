// Which origin pays each row. It is a bin-packing problem, so the result is good and not the best.
import { must, unique } from '../../../../../shared/collections.ts';

/** One way to pay a row. `draws` is what it takes from each balance, by that balance's key. */
export type Option = { origin: string; cost: number; draws: readonly [string, bigint][] };

/** For each row, the option that pays it, or null where none fits. */
export type Allocation = (Option | null)[];

type Balances = ReadonlyMap<string, bigint>;
type Rows = readonly (readonly Option[])[];

/**
 * It never draws more than a balance holds. Where one origin could pay every row, it places them
 * all, and costs no more than that origin would. Among equal options, the earlier wins.
 */
export function allocate(rows: Rows, balances: Balances): Allocation {
  const ranked = rows.map((options) => options.toSorted((a, b) => a.cost - b.cost));
  const sizes = ranked.map(([best]) => Number(best?.draws[0]?.[1] ?? 0n));
  // What a row loses if its best origin is used up.
  const regrets = ranked.map(([best, next]) =>
    best && next ? next.cost - best.cost : Number.MAX_SAFE_INTEGER,
  );

  const indexes = [...rows.keys()];
  const by = (weight: (row: number) => number): number[] =>
    indexes.toSorted((a, b) => weight(b) - weight(a));
  const byRegret = by((row) => must(regrets[row]));
  const orders = [
    by((row) => must(regrets[row]) / (must(sizes[row]) || 1)),
    byRegret,
    by((row) => must(sizes[row])),
  ];

  const origins = unique(rows.flatMap((options) => options.map(({ origin }) => origin)));
  const tries = [
    ...orders.map((order) => fill(ranked, balances, order)),
    ...origins.map((origin) => fill(ranked, balances, byRegret, origin)),
  ];
  return tries.reduce((best, each) => (isBetter(each, best) ? each : best));
}

/** Places the rows in `order`, on `favoured` where it can. Then each moves to its cheapest that fits. */
function fill(
  ranked: Rows,
  balances: Balances,
  order: readonly number[],
  favoured?: string,
): Allocation {
  const left = new Map(balances);
  const chosen: Allocation = ranked.map(() => null);

  const fits = ({ draws }: Option): boolean =>
    draws.every(([key, amount]) => (left.get(key) ?? 0n) >= amount);
  function draw(option: Option | null, sign: bigint): void {
    for (const [key, amount] of option?.draws ?? [])
      left.set(key, (left.get(key) ?? 0n) - sign * amount);
  }

  for (const first of [favoured, undefined]) {
    for (const row of order) {
      draw(chosen[row] ?? null, -1n);
      const fitting = must(ranked[row]).filter(fits);
      const option = fitting.find(({ origin }) => origin === first) ?? fitting[0] ?? null;
      draw(option, 1n);
      chosen[row] = option;
    }
  }
  return chosen;
}

function isBetter(a: Allocation, b: Allocation): boolean {
  const unplaced = (all: Allocation): number => all.filter((option) => !option).length;
  const cost = (all: Allocation): number => all.reduce((sum, each) => sum + (each?.cost ?? 0), 0);

  return unplaced(a) === unplaced(b) ? cost(a) < cost(b) : unplaced(a) < unplaced(b);
}
