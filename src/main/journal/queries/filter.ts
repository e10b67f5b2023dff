import {
  type Expression,
  type ExpressionBuilder,
  expressionBuilder,
  type SelectQueryBuilder,
  type SqlBool,
  sql,
} from 'kysely';
import type { TransferQuery } from '../../../shared/views.ts';
import type { Db, Tables } from '../model/tables.ts';
import { needySeqs } from './needs.ts';
import { paysPayee } from './payee-history.ts';

/** What `stretches` counts by. */
export const KIND = ['status', 'chain', 'token', 'rail'] as const;

export type Kinds = Pick<TransferQuery, (typeof KIND)[number]>;

/** Each row is a transfer's `seq`. */
export type Listing = SelectQueryBuilder<Tables, 'transfers', { seq: number }>;

/** The places in a list that were asked for. `capped` says that there are more than `total`. */
export type Page = { seqs: number[]; total: number; capped?: true };

export const SORT_COLUMNS = {
  created: ['seq'],
  amount: ['magnitude', 'seq'],
  status: ['status', 'seq'],
} as const;

export function ordered(
  db: Db,
  { sort, direction }: Pick<TransferQuery, 'sort' | 'direction'>,
): Listing {
  return SORT_COLUMNS[sort].reduce(
    (listing, column) => listing.orderBy(column, direction),
    db.selectFrom('transfers').select('seq'),
  );
}

export async function seqsOf(listing: Pick<Listing, 'execute'>): Promise<number[]> {
  return (await listing.execute()).map(({ seq }) => seq);
}

/** Whether the query names a batch or some other few, which an index of their own finds. */
export function isNarrow(query: TransferQuery): boolean {
  const { batch, payee, reclaim, withActions, needsYou } = query;
  return [batch, payee, reclaim, withActions, needsYou].some((given) => given !== undefined);
}

/** Whether it filters by date or account, which `stretches` does not count by. */
export function isByCreation({ accounts, since, until }: TransferQuery): boolean {
  return [accounts, since, until].some((given) => given !== undefined);
}

export function isFiltered(query: TransferQuery): boolean {
  return (
    isNarrow(query) || isByCreation(query) || KIND.some((name) => wanted(query, name).length > 0)
  );
}

/** A query's filters, without its text search. */
export function passes(query: TransferQuery): Expression<SqlBool> {
  const row: ExpressionBuilder<Tables, 'transfers'> = expressionBuilder();
  const { batch, payee, reclaim, withActions, needsYou } = query;

  return row.and([
    row.and({ batch, reclaim }),
    ...(payee === undefined ? [] : [paysPayee(payee)]),
    ...(withActions ? [row('has_actions', '=', row.lit(1))] : []),
    ...(needsYou ? [row('seq', 'in', needySeqs())] : []),
    ...(isByCreation(query) ? [wasCreated(query, sql`cast(created_at as text)`)] : []),
    isOfKind(query),
  ]);
}

/** With the bare column as `time`, SQLite reads `transfers_by_creation`. A cast keeps it from that. */
export function wasCreated(
  { accounts, since = '', until = '9999' }: TransferQuery,
  time: Expression<string>,
): Expression<SqlBool> {
  const inPeriod = sql<SqlBool>`${time} >= ${since} and ${time} < ${`${until}T24`}`;
  return accounts
    ? sql`${inPeriod} and cast(account as text) in (${sql.join(accounts)})`
    : inPeriod;
}

/**
 * For both `transfers` and `stretches`. It tests an expression and not the column, or else SQLite's
 * planner would read every delivered transfer by its status, and then sort them. PostgreSQL's
 * sees through the cast, and so keeps its statistics.
 */
export function isOfKind(kinds: Kinds): Expression<SqlBool> {
  const tests = KIND.flatMap((name) => {
    const values = wanted(kinds, name);
    return values.length > 0
      ? sql<SqlBool>`cast(${sql.ref(name)} as text) in (${sql.join(values)})`
      : [];
  });
  return expressionBuilder<Tables, never>().and(tests);
}

function wanted(kinds: Kinds, name: keyof Kinds): string[] {
  return [kinds[name] ?? []].flat();
}
