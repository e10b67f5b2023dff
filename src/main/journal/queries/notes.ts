import type { Note } from '../../../shared/views.ts';
import type { Db } from '../model/tables.ts';

/** Oldest first. */
export function notesOn(db: Db, transfer: string): Promise<Note[]> {
  return db
    .selectFrom('notes')
    .select(['at', 'text'])
    .where('transfer', '=', transfer)
    .orderBy('seq')
    .execute();
}
