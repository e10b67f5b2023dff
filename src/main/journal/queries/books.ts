import type { BooksQuery } from '../../../shared/books.ts';
import { chunked, unique } from '../../../shared/collections.ts';
import type { TransferQuery } from '../../../shared/views.ts';
import type { Transfer } from '../model/records.ts';
import { type Db, KEYS_PER_QUERY } from '../model/tables.ts';
import { isOfKind } from './filter.ts';
import { listedAfter } from './search.ts';
import { transfersAt, transfersById } from './transfers.ts';

const PAGE = 1_000;

/** Transfers that the home's own accounts have signed, oldest first. */
export async function pageOfSigned(
  db: Db,
  { batch, status, since = '', until = '9', after }: BooksQuery,
): Promise<{ transfers: Transfer[]; next: number | null }> {
  const rows = await db
    .selectFrom('transfers')
    .select(['id', 'seq'])
    .where((row) => row.and([row.and({ batch }), isOfKind({ status })]))
    .where('seq', '>', after)
    .where('signed_at', '>=', since)
    .where('signed_at', '<', `${until}T24`)
    .orderBy('seq')
    .limit(PAGE)
    .execute();

  const transfers = await transfersById(
    db,
    rows.map(({ id }) => id),
  );
  return { transfers, next: rows.length === PAGE ? (rows.at(-1)?.seq ?? null) : null };
}

/** The transfers of a filtered list, oldest first. */
export async function pageOfListed(
  db: Db,
  query: TransferQuery,
  after: number,
): Promise<{ transfers: Transfer[]; next: number | null }> {
  const seqs = await listedAfter(db, query, after, PAGE);
  const next = seqs.length === PAGE ? (seqs.at(-1) ?? null) : null;
  return { transfers: await transfersAt(db, seqs), next };
}

/** For each of the transactions, the transfers that it funds or refunds, in order. */
export async function sharersOf(
  db: Db,
  column: 'funding' | 'refunding',
  transactions: readonly string[],
): Promise<Map<string | null, string[]>> {
  const queries = chunked(unique(transactions), KEYS_PER_QUERY).map((some) =>
    db
      .selectFrom('transfers')
      .select(['id', `${column} as transaction`])
      .where(column, 'in', some)
      .orderBy('seq')
      .execute(),
  );
  const groups = Map.groupBy((await Promise.all(queries)).flat(), ({ transaction }) => transaction);
  return new Map([...groups].map(([transaction, rows]) => [transaction, rows.map(({ id }) => id)]));
}
