import { PostgresIntrospector, sql } from 'kysely';
import type { Db } from './tables.ts';

/** Queries are written once, for both databases. This is for the few that cannot be. */
export function isOnPostgres(db: Db): boolean {
  return db.introspection instanceof PostgresIntrospector;
}

/** Every query of `read` sees the journal as it was at the first. */
export function inSnapshot<T>(db: Db, read: (db: Db) => Promise<T>): Promise<T> {
  return db.transaction().setIsolationLevel('repeatable read').execute(read);
}

/** PostgreSQL's connection knows this statement by its text. */
export const NO_TIME_LIMIT = "select 'no time limit'";

/** For the rest of a transaction whose statements take longer as the journal grows. */
export async function liftTimeLimit(transaction: Db): Promise<void> {
  await sql.raw(NO_TIME_LIMIT).execute(transaction);
}

/** PostgreSQL's text cannot hold a NUL. Events can, since JSON escapes it. */
export function withoutNul<T>(value: T): T | string {
  return typeof value === 'string' ? value.replaceAll('\0', '\ufffd') : value;
}
