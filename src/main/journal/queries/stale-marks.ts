// Why a transfer is stale or held. The marks are not in the log, so readers notice them by other means.
import { chunked, grouped } from '../../../shared/collections.ts';
import { type Db, KEYS_PER_QUERY } from '../model/tables.ts';
import { logPosition } from './log.ts';

/** A null reason clears the mark. */
export type StaleMark = { id: string; reason: string | null };

/** Call it inside a transaction, after recording its events: most of those clear the mark. */
export async function markStale(db: Db, marks: readonly StaleMark[]): Promise<void> {
  if (marks.length === 0) return;
  const position = await logPosition(db);

  for (const alike of grouped(marks, ({ reason }) => reason ?? '')) {
    for (const some of chunked(alike, KEYS_PER_QUERY)) {
      const ids = some.map(({ id }) => id);
      await db
        .updateTable('transfers')
        .set({ stale_reason: alike[0].reason, marked_after: position })
        .where('id', 'in', ids)
        .execute();
    }
  }
  await db
    .updateTable('home')
    .set((row) => ({ marks: row('marks', '+', 1) }))
    .execute();
}

/** It grows whenever a mark changes. */
export async function countMarks(db: Db): Promise<number> {
  return (await db.selectFrom('home').select('marks').executeTakeFirstOrThrow()).marks;
}

/** The transfers whose mark may have changed since the log was at a position. */
export async function markedSince(db: Db, position: number): Promise<string[]> {
  const marked = db.selectFrom('transfers').select('id').where('marked_after', '>=', position);
  return (await marked.execute()).map(({ id }) => id);
}
