import { type RawBuilder, type SelectQueryBuilder, type SqlBool, sql } from 'kysely';
import { type Money, magnitudeOf, sum, totalByToken } from '../../../shared/amount.ts';
import { grouped } from '../../../shared/collections.ts';
import type { Tally } from '../../../shared/overview.ts';
import type { TokenAmount } from '../../../shared/transfer.ts';
import type { Reclaim } from '../../../shared/transfer-state.ts';
import { decode } from '../model/json.ts';
import type { Db, Tables } from '../model/tables.ts';
import { dataOf } from './transfer-rows.ts';

/** How many delivered transfers took one time on one rail. */
export type DeliveryGroup = { rail: string; seconds: number; transfers: number };

/** Transfers of one token, with their amounts and their `extras` listed for `tallyOf`. */
type Listed = {
  token: string;
  decimals: number;
  transfers: number;
  amounts: string;
  extras?: string | null;
};

const COUNT = sql<number>`count(*)`.as('transfers');

/**
 * Whether `also` adds to a transfer, which gives it a second debit. Two partial indexes repeat this
 * text, and a planner uses them only while it matches.
 */
const HAS_EXTRAS = sql<SqlBool>`outlay like '%],[%'`;

/** The events that hold those transfers' plans, one on each line. */
const EXTRAS = sql<string | null>`string_agg(
  case when ${HAS_EXTRAS} then ${dataOf('plan_event')} end, ${'\n'})`.as('extras');

/** What to select from transfers that are grouped by token and decimals. */
export const TALLIED = [
  'token',
  'decimals',
  listOf('amount').as('amounts'),
  EXTRAS,
  COUNT,
] as const;

export async function tallyOnTheWay(db: Db): Promise<Tally> {
  const groups = await db
    .selectFrom('transfers')
    .select(TALLIED)
    .where('status', 'in', ['sending', 'in_flight'])
    .where('signed_at', 'is not', null)
    .groupBy(['token', 'decimals'])
    .orderBy('token')
    .execute();
  return tallyOf(groups);
}

export async function tallyReclaims(db: Db, states: readonly Reclaim['state'][]): Promise<Tally> {
  const groups = await db
    .selectFrom('transfers')
    .select([
      'from_token as token',
      'from_decimals as decimals',
      listOf('reclaim_amount').as('amounts'),
      COUNT,
    ])
    .where('reclaim', 'in', states)
    .groupBy(['from_token', 'from_decimals'])
    .orderBy('from_token')
    .execute();
  return tallyOf(groups);
}

/** Signed and in no block, or approved and still to be signed. */
export async function countUnsent(db: Db): Promise<number> {
  const approved = db.selectFrom('batches').select('id').where('approval', '=', 'approved');

  const { count } = await db
    .selectFrom('transfers')
    .select((row) => row.fn.countAll<number>().as('count'))
    .where('status', 'in', ['planned', 'sending'])
    .where((row) => row.or([row('status', '=', 'sending'), row('batch', 'in', approved)]))
    .executeTakeFirstOrThrow();
  return count;
}

/** What was delivered, by the UTC day of its signature. */
export async function tallyDays(db: Db, firstDay: string): Promise<Map<string, Tally>> {
  const groups = await deliveredSince(db, firstDay)
    .select(({ fn }) => [
      'day',
      'token',
      'decimals',
      listOf('amount').as('amounts'),
      fn.sum<number>('transfers').as('transfers'),
    ])
    .groupBy(['day', 'status', 'token', 'decimals'])
    .orderBy('day')
    .orderBy('token')
    .execute();
  return new Map(grouped(groups, ({ day }) => day).map((alike) => [alike[0].day, tallyOf(alike)]));
}

/** Whether `also` adds to any transfer of a batch. */
export async function hasExtras(db: Db, batch: string): Promise<boolean> {
  const found = db.selectFrom('transfers').select('batch').where('batch', '=', batch);
  return (await found.where(HAS_EXTRAS).limit(1).execute()).length > 0;
}

/** What `also` added to the deliveries that `tallyDays` counts. */
export async function extrasDelivered(db: Db, firstDay: string): Promise<Money[]> {
  const { extras } = await db
    .selectFrom('transfers')
    .select(EXTRAS)
    .where('status', '=', 'delivered')
    .where('signed_at', '>=', firstDay)
    .where(HAS_EXTRAS)
    .executeTakeFirstOrThrow();
  return extrasIn(extras);
}

/** By rail: its fees as a share of what it delivered, with every token taken as worth the same. */
export async function feeShares(db: Db, firstDay: string): Promise<Map<string, number>> {
  const groups = await deliveredSince(db, firstDay)
    .select(['rail', 'decimals', listOf('amount').as('amounts'), listOf('fees').as('fees')])
    .groupBy(['rail', 'decimals'])
    .orderBy('rail')
    .execute();

  return new Map(
    grouped(groups, ({ rail }) => rail).map((alike) => {
      const fees = magnitudeOf({ amount: sum(alike.map(({ fees }) => sumOf(fees))), decimals: 9 });
      const paid = alike.map(({ amounts, decimals }) =>
        magnitudeOf({ amount: sumOf(amounts), decimals }),
      );
      return [alike[0].rail, fees / paid.reduce((all, each) => all + each)];
    }),
  );
}

/** Quickest first within each rail. */
export function groupDeliveries(db: Db, firstDay: string): Promise<DeliveryGroup[]> {
  return db
    .selectFrom('day_times')
    .select(({ fn }) => ['rail', 'seconds', fn.sum<number>('transfers').as('transfers')])
    .where('day', '>=', firstDay)
    .groupBy(['rail', 'seconds'])
    .orderBy('rail')
    .orderBy('seconds')
    .execute();
}

/** By rail: what it took and did not deliver as planned. */
export async function countUndelivered(db: Db, firstDay: string): Promise<Map<string, number>> {
  const groups = await db
    .selectFrom('day_totals')
    .select(({ fn }) => ['rail', fn.sum<number>('transfers').as('count')])
    .where('status', 'in', ['refund_pending', 'refundable', 'refunded', 'attention'])
    .where('day', '>=', firstDay)
    .groupBy('rail')
    .orderBy('rail')
    .execute();
  return new Map(groups.map(({ rail, count }) => [rail, count]));
}

function deliveredSince(
  db: Db,
  firstDay: string,
): SelectQueryBuilder<Tables, 'day_totals', object> {
  return db.selectFrom('day_totals').where('status', '=', 'delivered').where('day', '>=', firstDay);
}

/** SQL would add amounts up as floats, so it only lists them. */
function listOf(column: 'amount' | 'reclaim_amount' | 'fees'): RawBuilder<string> {
  return sql<string>`string_agg(${sql.ref(column)}, ',')`;
}

function sumOf(list: string): bigint {
  return sum(list.split(',').map(BigInt));
}

function extrasIn(list: Listed['extras']): Money[] {
  const tokenAmounts = (list?.split('\n') ?? []).flatMap(
    (event) => decode<{ plan: { extras?: TokenAmount[] } }>(event).plan.extras ?? [],
  );
  return tokenAmounts.map(({ to: { token, decimals }, amount }) => ({ token, decimals, amount }));
}

export function tallyOf(groups: readonly Listed[]): Tally {
  return {
    transfers: groups.reduce((count, { transfers }) => count + transfers, 0),
    amounts: totalByToken(
      groups.flatMap(({ token, decimals, amounts, extras }) => [
        { token, decimals, amount: sumOf(amounts) },
        ...extrasIn(extras),
      ]),
    ),
  };
}
