import type { Database, Statement } from 'better-sqlite3';
import type { SqliteDatabase } from 'kysely';

/** Queries differ by the length of their lists of keys, so the cache must be bounded. */
const MOST_KEPT = 200;

/**
 * Caches prepared statements. Kysely prepares every query again, which costs more than running
 * most, and each statement holds memory that the garbage collector cannot see. A statement can be
 * reused as soon as it has run, since no query is streamed.
 */
export function keepingStatements(sqlite: Database): SqliteDatabase {
  const kept = new Map<string, Statement>();

  return {
    close: () => sqlite.close(),
    get inTransaction() {
      return sqlite.inTransaction;
    },
    prepare(sql) {
      if (kept.size >= MOST_KEPT) kept.clear();

      const statement = kept.get(sql) ?? sqlite.prepare(sql);
      kept.set(sql, statement);
      return statement;
    },
  };
}
