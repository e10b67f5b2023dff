// A journal that has moved to PostgreSQL must never pay again: the two would not know of each other.
import type { Database } from 'better-sqlite3';
import { RefusedError } from '../../../shared/errors.ts';

export const MOVED_KEY = 'moved';

/** `to` is the database's name. Until `isDone`, the move can be run again. */
type Moved = { to: string; isDone: boolean };

export function movedOf(sqlite: Database): Moved | null {
  const read = sqlite.prepare<[string], string>('select value from preferences where key = ?');
  return JSON.parse(read.pluck().get(MOVED_KEY) ?? 'null');
}

export function markMoved(sqlite: Database, moved: Moved | null): void {
  const write = moved
    ? sqlite
        .prepare('insert or replace into preferences (key, value) values (?, ?)')
        .bind(MOVED_KEY, JSON.stringify(moved))
    : sqlite.prepare('delete from preferences where key = ?').bind(MOVED_KEY);
  write.run();
}

export function assertNotMoved(sqlite: Database): void {
  const moved = movedOf(sqlite);
  if (!moved) return;

  throw new RefusedError(
    moved.isDone
      ? `This journal has moved to the database ${moved.to}. Set WAYBILL_DATABASE_URL to open it.`
      : `This journal was being moved to the database ${moved.to}. Run \`waybill journal move\` again.`,
  );
}
