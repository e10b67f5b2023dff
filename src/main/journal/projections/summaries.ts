// Counts and sums over all transfers, so that no screen has to read them all.
import { type Insertable, type Selectable, sql } from 'kysely';
import { chunked } from '../../../shared/collections.ts';
import { billionths, stretchOf } from '../model/summary-keys.ts';
import type { Db, Tables } from '../model/tables.ts';

export const SUMMARISED = [
  'seq',
  'magnitude',
  'status',
  'chain',
  'token',
  'rail',
  'decimals',
  'amount',
  'fee_magnitude',
  'signed_at',
  'seconds',
] as const;

type Summarised = Pick<Selectable<Tables['transfers']>, (typeof SUMMARISED)[number]>;
type Summary = 'stretches' | 'day_totals' | 'day_times';

/** A change to one row of a summary. It is negative for a transfer that leaves the row. */
type Share = {
  key: Record<string, string | number>;
  transfers: number;
  amount: bigint;
  fees: bigint;
};

const KEYS = {
  stretches: ['axis', 'start', 'status', 'chain', 'token', 'rail'],
  day_totals: ['day', 'status', 'token', 'decimals', 'rail'],
  day_times: ['day', 'rail', 'seconds'],
} as const;

const ROWS_PER_WRITE = 500;

/** Subtracts the transfers' old values from the summaries, and adds their new ones. */
export async function resummarise(
  db: Db,
  before: readonly Summarised[],
  after: readonly Summarised[],
): Promise<void> {
  const changes = new Map<Summary, Map<string, Share>>();

  const count = (transfer: Summarised, sign: 1 | -1): void => {
    for (const [table, key] of placesOf(transfer)) {
      const shares = changes.get(table) ?? new Map<string, Share>();
      const name = JSON.stringify(key);
      const share = shares.get(name) ?? { key, transfers: 0, amount: 0n, fees: 0n };
      changes.set(table, shares.set(name, share));

      share.transfers += sign;
      if (table !== 'day_totals') continue;
      share.amount += BigInt(sign) * BigInt(transfer.amount);
      share.fees += BigInt(sign) * billionths(transfer.fee_magnitude);
    }
  };
  for (const transfer of before) count(transfer, -1);
  for (const transfer of after) count(transfer, 1);

  for (const [table, shares] of changes) {
    const moved = [...shares.values()].filter(
      ({ transfers, amount, fees }) => transfers || amount || fees,
    );
    for (const some of chunked(moved, ROWS_PER_WRITE)) await add(db, table, some);
  }
}

function placesOf(transfer: Summarised): [Summary, Share['key']][] {
  const { seq, magnitude, status, chain, token, rail, decimals, seconds } = transfer;
  const kind = { status, chain, token, rail };
  const day = transfer.signed_at?.slice(0, 10);

  const places: [Summary, Share['key']][] = [
    ['stretches', { axis: 'all', start: 0, ...kind }],
    ['stretches', { axis: 'seq', start: stretchOf('seq', seq), ...kind }],
    ['stretches', { axis: 'magnitude', start: stretchOf('magnitude', magnitude), ...kind }],
  ];
  if (day) places.push(['day_totals', { day, status, token, decimals, rail }]);
  if (day && status === 'delivered')
    places.push(['day_times', { day, rail, seconds: seconds ?? 0 }]);
  return places;
}

async function add(db: Db, table: Summary, shares: readonly Share[]): Promise<void> {
  const rows = [];
  for (const share of shares) {
    const sums = table === 'day_totals' ? await sumsWith(db, share) : {};
    rows.push({ ...share.key, transfers: share.transfers, ...sums });
  }

  const written = await db
    .insertInto(table)
    .values(rows as Insertable<Tables[Summary]>[])
    .onConflict((conflict) =>
      conflict.columns(KEYS[table]).doUpdateSet((row) => ({
        transfers: row(`${table}.transfers`, '+', row.ref('excluded.transfers')),
        ...(table === 'day_totals' && {
          amount: sql<string>`excluded.amount`,
          fees: sql<string>`excluded.fees`,
        }),
      })),
    )
    .returning([...KEYS[table], 'transfers'])
    .execute();

  // Rows with a zero count are deleted, so that a summary does not depend on its history.
  for (const { transfers, ...key } of written)
    if (transfers === 0)
      await db
        .deleteFrom(table)
        .where((row) => row.and(key))
        .execute();
}

/** SQL would add amounts up as floats, so they are added here. */
async function sumsWith(
  db: Db,
  { key, amount, fees }: Share,
): Promise<{ amount: string; fees: string }> {
  const stored = await db
    .selectFrom('day_totals')
    .select(['amount', 'fees'])
    .where((row) => row.and(key))
    .executeTakeFirst();
  return {
    amount: `${BigInt(stored?.amount ?? 0) + amount}`,
    fees: `${BigInt(stored?.fees ?? 0) + fees}`,
  };
}
