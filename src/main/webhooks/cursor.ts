// A webhook's place in the event log. A restore can replace the log's end, so a place is a number
// with its hash, and some earlier places are kept to fall back on.
import { grouped } from '../../shared/collections.ts';
import type { Db } from '../journal/model/tables.ts';

export type Mark = { seq: number; hash: string };

/** Oldest first. The last is the current place. */
export type Cursor = Mark[];

export function endOfLog(db: Db): Promise<Cursor> {
  return db.selectFrom('events').select(['seq', 'hash']).orderBy('seq', 'desc').limit(1).execute();
}

/** Keeps one mark for each power of two of distance, so a cursor stays short. */
export function advanced(cursor: Cursor, { seq, hash }: Mark): Cursor {
  const earlier = grouped(cursor, (mark) => Math.floor(Math.log2(seq - mark.seq)));
  return [...earlier.map(([oldest]) => oldest), { seq, hash }];
}

/** The marks that the log still has. Each hash covers all the events before it. */
export async function stillInLog(db: Db, cursor: Cursor): Promise<Cursor> {
  const seqs = cursor.map(({ seq }) => seq);
  const found = await db.selectFrom('events').select('hash').where('seq', 'in', seqs).execute();
  return cursor.filter((mark) => found.some(({ hash }) => hash === mark.hash));
}

/** Where to go on from if no mark is left, as after restoring a backup older than the webhook. */
export function lastBefore(db: Db, at: string): Promise<Cursor> {
  const earlier = db.selectFrom('events').select(['seq', 'hash']).where('at', '<', at);
  return earlier.orderBy('seq', 'desc').limit(1).execute();
}
