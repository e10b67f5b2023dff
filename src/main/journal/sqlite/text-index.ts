// The only queries that need SQLite's FTS5. PostgreSQL would answer them with pg_trgm.
import { type SelectQueryBuilder, type SqlBool, sql } from 'kysely';
import { chunked } from '../../../shared/collections.ts';
import { digitsOf, endMarks, MARK_DIGITS, SHORTEST_TERM } from '../model/search-terms.ts';
import { type Db, KEYS_PER_QUERY, type Tables } from '../model/tables.ts';

type WordIndex = 'transfer_words' | 'batch_words';
type Index = WordIndex | 'transfer_marks';

/** Each `rowid` is the `seq` of a record. */
type Hits = SelectQueryBuilder<Tables, Index, { rowid: number }>;

/** Puts each text in the place of what the index held for that record. */
export async function indexTexts(
  db: Db,
  index: Index,
  texts: readonly Tables[Index][],
): Promise<void> {
  // FTS5 writes out what it has gathered whenever a row comes out of order.
  const ordered = texts.toSorted((a, b) => a.rowid - b.rowid);
  for (const some of chunked(ordered, KEYS_PER_QUERY))
    await db.insertInto(index).orReplace().values(some).execute();
}

/** Whether `withWords` can look the text up. */
export function isTerm(text: string): boolean {
  return [...text.toLowerCase()].length >= SHORTEST_TERM;
}

/** Records whose words hold `text`. Between quotes FTS5 takes nothing for an operator, but a NUL ends it. */
export function withWords(db: Db, index: WordIndex, text: string): Hits {
  const term = text.toLowerCase().replaceAll('"', '""').replaceAll('\0', '\ufffd');
  return matching(db, index, `"${term}"`);
}

/**
 * Every transfer whose words hold a text shorter than a term, or null if it occurs over `most`
 * times.
 */
export async function withLetters(db: Db, text: string, most: number): Promise<number[] | null> {
  const start = text.toLowerCase();
  const places = await db
    .selectFrom('transfer_words_held')
    .select('doc')
    .where('term', '>=', start)
    .where('term', '<=', `${start}\u{10ffff}`)
    .limit(most + 1)
    .execute();
  return places.length > most ? null : places.map(({ doc }) => doc);
}

/** Transfers with an id, address or hash that may start or end with `text`. The caller checks each. */
export function withMark(db: Db, text: string): Hits {
  const digits = digitsOf(text);
  const marks = digits.length < SHORTEST_TERM ? [''] : endMarks(digits);
  const terms = marks.map((mark) => `"${mark}"${mark && mark.length < MARK_DIGITS ? '*' : ''}`);
  return matching(db, 'transfer_marks', terms.join(' OR '));
}

function matching(db: Db, index: Index, terms: string): Hits {
  return db
    .selectFrom(index)
    .select('rowid')
    .where(sql<SqlBool>`${sql.table(index)} match ${terms}`);
}
