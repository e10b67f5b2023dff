import { type Expression, expressionBuilder, type SqlBool } from 'kysely';
import { unique } from '../../../shared/collections.ts';
import { foldName } from '../../../shared/contact.ts';
import type { TransferQuery } from '../../../shared/views.ts';
import { contains, hasEnds } from '../model/contains.ts';
import { inSnapshot } from '../model/dialect.ts';
import type { Transfer } from '../model/records.ts';
import type { Db, Tables } from '../model/tables.ts';
import { isTerm, withLetters, withMark, withWords } from '../text-index/text-index.ts';
import { isFiltered, ordered, type Page, passes, seqsOf } from './filter.ts';
import { listPage } from './listing.ts';
import { transfersAt } from './transfers.ts';

/**
 * Matches are counted up to the next multiple of these past the page: the first with an index, the
 * second with a scan.
 */
const LOOKED_UP = 10_000;
const READ = 1_000;
const LONGEST_READ = 32_000;

const IN_MANY_HASHES = /^(0x|t_)?[0-9a-f]{0,2}$/i;

/** An id, address or hash as the screens shorten it, such as `0x1130…d0C9`. */
const ABRIDGED = /^([\w:-]{5,})(?:…|\.{3})([\w-]{3,})$/;

const row = expressionBuilder<Tables, 'transfers'>();

export async function searchTransfers(
  db: Db,
  query: TransferQuery,
): Promise<Omit<Page, 'seqs'> & { transfers: Transfer[] }> {
  const text = query.search?.trim();
  // One snapshot, since the counts say where in the list a page lies.
  return inSnapshot(db, async (inside) => {
    const { seqs, ...count } = await (text
      ? searchPage(inside, query, text)
      : listPage(inside, query));
    return { transfers: await transfersAt(inside, seqs), ...count };
  });
}

/** The next `limit` transfers of a list after a `seq`, oldest first, with no count of the rest. */
export async function listedAfter(
  db: Db,
  query: TransferQuery,
  after: number,
  limit: number,
): Promise<number[]> {
  const text = query.search?.trim();
  const page = ordered(db, { sort: 'created', direction: 'asc' })
    .where('seq', '>', after)
    .where(passes(query))
    .limit(limit);
  if (!text) return seqsOf(page);

  const hits = await lookUp(db, text, 'asc', LOOKED_UP + 1);
  if (hits?.length === 0) return [];
  return seqsOf(
    page.where(hits && hits.length <= LOOKED_UP ? row('seq', 'in', hits) : holds(text)),
  );
}

/** The latest transfers that have one of these references, in any case, and with or without a `#`. */
export async function idsByReference(
  db: Db,
  references: readonly string[],
  limit: number,
): Promise<string[]> {
  const fold = (text: string | null): string | undefined => text?.toLowerCase().replace(/^#/, '');

  for (const wanted of references.flatMap((reference) => fold(reference) || [])) {
    const candidates = await db
      .selectFrom('transfers')
      .select(['id', 'reference'])
      .where(
        isTerm(wanted)
          ? row('seq', 'in', withWords(db, 'transfer_words', wanted))
          : row('reference', 'in', [wanted, wanted.toUpperCase(), `#${wanted}`]),
      )
      .orderBy('seq')
      .execute();
    const same = candidates.filter(({ reference }) => fold(reference) === wanted);
    if (same.length > 0) return same.slice(-limit).map(({ id }) => id);
  }
  return [];
}

async function searchPage(db: Db, query: TransferQuery, text: string): Promise<Page> {
  const asIndexed = query.sort === 'created' && !isFiltered(query);
  const most = asIndexed ? reachOf(query, LOOKED_UP) : LOOKED_UP;
  const hits = await lookUp(db, text, query.direction, most + 1);

  if (hits && asIndexed) return pageOf(hits, query, most);
  if (!hits || hits.length > most) return readThrough(db, query, text);
  return pageOf(
    await seqsOf(ordered(db, query).where('seq', 'in', hits).where(passes(query))),
    query,
    most,
  );
}

/**
 * For a common text: scans the list in its own order, in growing steps, until enough matches are
 * found.
 */
async function readThrough(db: Db, query: TransferQuery, text: string): Promise<Page> {
  const most = reachOf(query, READ);
  let matches: number[] = [];

  for (
    let offset = 0, limit = READ + 1;
    ;
    offset += limit, limit = Math.min(2 * limit, LONGEST_READ)
  ) {
    const { seqs, total } = await listPage(db, { ...query, offset, limit });
    matches = matches.concat(
      await seqsOf(ordered(db, query).where('seq', 'in', seqs).where(holds(text))),
    );
    if (matches.length > most || offset + limit >= total) return pageOf(matches, query, most);
  }
}

function reachOf({ offset, limit }: TransferQuery, step: number): number {
  if (limit === undefined) return Number.MAX_SAFE_INTEGER - 1;
  return (Math.floor((offset + limit) / step) + 1) * step;
}

function pageOf(matches: readonly number[], { offset, limit }: TransferQuery, most: number): Page {
  const seqs = matches.slice(offset, limit && offset + limit);
  return matches.length > most
    ? { seqs, total: most, capped: true }
    : { seqs, total: matches.length };
}

/** The first `limit` transfers, by age, that have a text. Null where the indexes cannot tell. */
async function lookUp(
  db: Db,
  text: string,
  direction: TransferQuery['direction'],
  limit: number,
): Promise<number[] | null> {
  if (IN_MANY_HASHES.test(text)) return null;

  const words = withWords(db, 'transfer_words', text).orderBy('rowid', direction).limit(limit);
  const worded = isTerm(text)
    ? (await words.execute()).map(({ rowid }) => rowid)
    : await withLetters(db, text, LOOKED_UP);
  if (!worded) return null;

  const marked = withMark(db, ABRIDGED.exec(text)?.[1] ?? text);
  const first = ordered(db, { sort: 'created', direction }).limit(limit);
  const hits = unique([
    ...worded,
    ...(await seqsOf(first.where('seq', 'in', marked).where(inColumns(text)))),
    ...(await seqsOf(first.where(paysContact(text)))),
  ]);
  return hits.sort((a, b) => (direction === 'asc' ? a - b : b - a)).slice(0, limit);
}

function holds(text: string): Expression<SqlBool> {
  const noted = row
    .selectFrom('notes')
    .select('transfer')
    .where((note) => contains(note.ref('notes.words'), text));
  return row.or([inColumns(text), row('id', 'in', noted), paysContact(text)]);
}

function inColumns(text: string): Expression<SqlBool> {
  const columns = ['words', 'order_id', 'evidence'] as const;
  const [, start, end] = ABRIDGED.exec(text) ?? [];

  return row.or(
    columns.flatMap((name) => [
      contains(row.ref(name), text),
      ...(start && end ? [hasEnds(row.ref(name), start, end)] : []),
    ]),
  );
}

function paysContact(text: string): Expression<SqlBool> {
  const named = row
    .selectFrom('contacts')
    .select('address')
    .where((contact) => contains(contact.ref('folded'), foldName(text)));
  return row('recipient', 'in', named);
}
