import { type SqlBool, sql } from 'kysely';
import { withoutNul } from '../model/dialect.ts';
import { MARK_DIGITS } from '../model/search-terms.ts';
import type { Db } from '../model/tables.ts';
import type { Hits, Index, TextIndexKind } from './kind.ts';

/** SQLite's search. */
export const FTS5: TextIndexKind = {
  async write(db, index, texts) {
    await db.insertInto(index).orReplace().values(texts).execute();
  },

  // Between quotes FTS5 takes nothing for an operator, but a NUL ends the query.
  withWords: (db, index, term) =>
    matching(db, index, `"${withoutNul(term.replaceAll('"', '""'))}"`),

  async withLetters(db, letters, limit) {
    const places = await db
      .selectFrom('transfer_words_held')
      .select('doc')
      .where('term', '>=', letters)
      .where('term', '<=', `${letters}\u{10ffff}`)
      .limit(limit)
      .execute();
    return places.map(({ doc }) => doc);
  },

  withMarks(db, marks) {
    const terms = marks.map((mark) => `"${mark}"${mark.length < MARK_DIGITS ? '*' : ''}`);
    return matching(db, 'transfer_marks', terms.join(' OR ') || '""');
  },
};

function matching(db: Db, index: Index, terms: string): Hits {
  return db
    .selectFrom(index)
    .select('rowid')
    .where(sql<SqlBool>`${sql.table(index)} match ${terms}`);
}
