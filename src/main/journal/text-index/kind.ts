import type { SelectQueryBuilder } from 'kysely';
import type { Db, Tables } from '../model/tables.ts';

export type WordIndex = 'transfer_words' | 'batch_words';
export type Index = WordIndex | 'transfer_marks';
export type IndexedText = Tables[Index];

/** Each `rowid` is the `seq` of a record. */
export type Hits = SelectQueryBuilder<Tables, Index, { rowid: number }>;

/** How one database searches. Every text that it is asked for is in lower case. */
export type TextIndexKind = {
  write(db: Db, index: Index, texts: readonly IndexedText[]): Promise<void>;
  withWords(db: Db, index: WordIndex, term: string): Hits;
  /** The transfer of each place where the letters occur, up to `limit` places. */
  withLetters(db: Db, letters: string, limit: number): Promise<number[]>;
  /** Transfers with a mark that starts with one of `marks`. */
  withMarks(db: Db, marks: readonly string[]): Hits;
};
