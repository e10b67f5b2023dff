import { chunked } from '../../../shared/collections.ts';
import { isOnPostgres } from '../model/dialect.ts';
import { digitsOf, endMarks, SHORTEST_TERM } from '../model/search-terms.ts';
import { type Db, KEYS_PER_QUERY } from '../model/tables.ts';
import { FTS5 } from './fts5.ts';
import type { Hits, Index, IndexedText, TextIndexKind, WordIndex } from './kind.ts';
import { TRIGRAMS } from './trigrams.ts';

/** Puts each text in the place of what the index held for that record. */
export async function indexTexts(
  db: Db,
  index: Index,
  texts: readonly IndexedText[],
): Promise<void> {
  // FTS5 writes out what it has gathered whenever a row comes out of order.
  const ordered = texts.toSorted((a, b) => a.rowid - b.rowid);
  for (const some of chunked(ordered, KEYS_PER_QUERY)) await kindOf(db).write(db, index, some);
}

/** Whether `withWords` can look the text up. */
export function isTerm(text: string): boolean {
  return [...text.toLowerCase()].length >= SHORTEST_TERM;
}

/** Records whose words hold `text`. */
export function withWords(db: Db, index: WordIndex, text: string): Hits {
  return kindOf(db).withWords(db, index, text.toLowerCase());
}

/**
 * Every transfer whose words hold a text shorter than a term, or null if it occurs over `most`
 * times.
 */
export async function withLetters(db: Db, text: string, most: number): Promise<number[] | null> {
  const places = await kindOf(db).withLetters(db, text.toLowerCase(), most + 1);
  return places.length > most ? null : places;
}

/** Transfers with an id, address or hash that may start or end with `text`. The caller checks each. */
export function withMark(db: Db, text: string): Hits {
  const digits = digitsOf(text);
  return kindOf(db).withMarks(db, digits.length < SHORTEST_TERM ? [] : endMarks(digits));
}

function kindOf(db: Db): TextIndexKind {
  return isOnPostgres(db) ? TRIGRAMS : FTS5;
}
