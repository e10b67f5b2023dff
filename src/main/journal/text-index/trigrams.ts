import { sql } from 'kysely';
import { contains } from '../model/contains.ts';
import type { Db } from '../model/tables.ts';
import type { Hits, Index, IndexedText, TextIndexKind } from './kind.ts';

/** PostgreSQL's search: plain tables, in which pg_trgm makes `like` quick. */
export const TRIGRAMS: TextIndexKind = {
  async write(db, index, texts) {
    await db
      .insertInto(index)
      .values(texts.map(asStored))
      .onConflict((conflict) =>
        conflict.column('rowid').doUpdateSet({ text: sql<string>`excluded.text` }),
      )
      .execute();
  },

  withWords: (db, index, term) => holding(db, index, [term]),

  async withLetters(db, letters, limit) {
    const hits = await holding(db, 'transfer_words', [letters]).limit(limit).execute();
    return hits.map(({ rowid }) => rowid);
  },

  withMarks: (db, marks) =>
    holding(
      db,
      'transfer_marks',
      marks.map((mark) => ` ${mark}`),
    ),
};

/** With a space in front, every mark follows one. */
export function asStored({ rowid, text }: IndexedText): IndexedText {
  return { rowid, text: ` ${text.toLowerCase()}` };
}

function holding(db: Db, index: Index, texts: readonly string[]): Hits {
  return db
    .selectFrom(index)
    .select('rowid')
    .where((row) => row.or(texts.map((text) => contains(row.ref('text'), text))));
}
