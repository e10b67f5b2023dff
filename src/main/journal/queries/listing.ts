// A page of a list with no text to search for. However deep it lies, few of the transfers before it are read.
import { type SelectType, sql } from 'kysely';
import type { TransferQuery } from '../../../shared/views.ts';
import type { Axis } from '../model/summary-keys.ts';
import type { Db, Tables } from '../model/tables.ts';
import {
  isByCreation,
  isNarrow,
  isOfKind,
  KIND,
  ordered,
  type Page,
  passes,
  SORT_COLUMNS,
  seqsOf,
  wasCreated,
} from './filter.ts';

/** So many are sorted, or skipped, in about a millisecond. */
const FEW = 2_000;

export async function listPage(db: Db, query: TransferQuery): Promise<Page> {
  if (isNarrow(query)) return narrowPage(db, query);
  if (isByCreation(query)) return pageByCreation(db, query);

  const statuses = await countsBy(db, 'all', 'status', query);
  const total = statuses.reduce((sum, { count }) => sum + count, 0);
  if (query.sort !== 'status') return { seqs: await pageOfKinds(db, query, total), total };

  // Each status in turn, by age.
  const seqs: number[] = [];
  let { offset } = query;
  for (const { key, count } of statuses) {
    const limit = (query.limit ?? total) - seqs.length;
    const part = await pageOfKinds(
      db,
      { ...query, status: [key], sort: 'created', offset, limit },
      count,
    );
    for (const seq of part) seqs.push(seq);
    offset = Math.max(0, offset - count);
  }
  return { seqs, total };
}

async function narrowPage(db: Db, query: TransferQuery): Promise<Page> {
  const { total } = await db
    .selectFrom('transfers')
    .select((row) => row.fn.countAll<number>().as('total'))
    .where(passes(query))
    .executeTakeFirstOrThrow();

  const page = ordered(db, query)
    .where(passes(query))
    .limit(query.limit ?? total)
    .offset(query.offset);
  return { seqs: await seqsOf(page), total };
}

/** The index holds every column that is filtered or sorted by, so the wide rows are never read. */
async function pageByCreation(db: Db, query: TransferQuery): Promise<Page> {
  const matches = sql<boolean>`${wasCreated(query, sql.ref('created_at'))} and ${isOfKind(query)}`;
  const { total } = await db
    .selectFrom('transfers')
    .select((row) => row.fn.countAll<number>().as('total'))
    .where(matches)
    .executeTakeFirstOrThrow();

  const { offset, limit = total, direction } = query;
  // The index is nearly in the order of age. Read the same way, most rows never enter the sort.
  const candidates = db
    .selectFrom('transfers')
    .select(['seq', 'status', 'magnitude'])
    .where(matches)
    .orderBy('created_at', direction)
    .limit(total);
  const page = SORT_COLUMNS[query.sort].reduce(
    (listing, column) => listing.orderBy(column, direction),
    db.selectFrom(candidates.as('candidates')).select('seq'),
  );
  return { seqs: await seqsOf(page.limit(limit).offset(offset)), total };
}

async function pageOfKinds(db: Db, query: TransferQuery, total: number): Promise<number[]> {
  const { offset, direction } = query;
  // No more than there are, or the last page would read on to the journal's end.
  const limit = Math.min(query.limit ?? total, total - offset);
  if (limit <= 0) return [];

  const page = ordered(db, query).limit(limit);
  if (total <= FEW) {
    const kinds = db
      .selectFrom('stretches')
      .select(KIND)
      .where('axis', '=', 'all')
      .where(isOfKind(query));
    return seqsOf(
      page.where(sql<boolean>`(${sql.join(KIND.map(sql.ref))}) in ${kinds}`).offset(offset),
    );
  }

  const axis = query.sort === 'amount' ? 'magnitude' : 'seq';
  const all = page.where(isOfKind(query));
  const stretches = offset < FEW ? [] : await countsBy(db, axis, 'start', query);

  let skipped = 0;
  let last: number | undefined;
  for (const { key: start, count } of stretches) {
    if (skipped + count > offset) {
      const rest = all.offset(offset - skipped);
      if (direction === 'asc') return seqsOf(rest.where(axis, '>=', start));
      return seqsOf(last === undefined ? rest : rest.where(axis, '<', last));
    }
    skipped += count;
    last = start;
  }
  return seqsOf(all.offset(offset));
}

function countsBy<Column extends 'status' | 'start'>(
  db: Db,
  axis: Axis | 'all',
  column: Column,
  query: TransferQuery,
): Promise<{ key: SelectType<Tables['stretches'][Column]>; count: number }[]> {
  return db
    .selectFrom('stretches')
    .select(({ fn }) => [
      sql.ref<Tables['stretches'][Column]>(column).as('key'),
      fn.sum<number>('transfers').as('count'),
    ])
    .where('axis', '=', axis)
    .where(isOfKind(query))
    .groupBy(column)
    .orderBy(column, query.direction)
    .execute();
}
