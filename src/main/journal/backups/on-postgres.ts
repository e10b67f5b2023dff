// A backup of a journal in PostgreSQL is a SQLite file like any other, so either kind of home restores it.
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, rmSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { sql } from 'kysely';
import { UnavailableError } from '../../../shared/errors.ts';
import { inSnapshot, liftTimeLimit } from '../model/dialect.ts';
import type { Store } from '../model/journal.ts';
import type { Db } from '../model/tables.ts';
import { logPosition } from '../queries/log.ts';
import { backupPath, saveCopy } from '../sqlite/file.ts';
import { migrate } from '../sqlite/migrations/migrate.ts';
import { dbOf } from '../sqlite/store.ts';
import {
  assertNoneSending,
  type Backup,
  contentsOf,
  type Restored,
  type Restoring,
  withStaged,
} from './backups.ts';
import { COPIED, copyTables } from './copy.ts';

/** `beside` is where the home's own journal would be. Left out, `file` is a new one in `backups`. */
export async function backUpPostgres(
  db: Db,
  beside: string,
  now: Date,
  file?: string,
): Promise<Backup> {
  const path = file ?? backupPath(beside, 'journal', now);
  const draft = backupPath(beside, `copying-${randomUUID()}`, now);
  closeSync(openSync(draft, 'wx', 0o600));

  const sqlite = new Sqlite(draft);
  try {
    migrate(sqlite);
    await dbOf(sqlite)
      .transaction()
      .execute((copy) => inSnapshot(db, (journal) => copyTables(journal, copy)));
    await saveCopy(sqlite, path);
  } finally {
    sqlite.close();
    rmSync(draft, { force: true });
  }

  const { events, transfers } = contentsOf(path);
  return { file: path, events, transfers };
}

/** One transaction under the write lock, so every server carries on with what was restored. */
export function restorePostgres(
  store: Store,
  beside: string,
  file: string,
  restoring: Restoring,
): Promise<Restored> {
  const { now } = restoring;

  return withStaged(beside, file, restoring, async (staged) => {
    const replaced = backupPath(beside, 'replaced', now);
    const { events } = await backUpPostgres(store.db, beside, now, replaced);
    await staged.record(contentsOf(replaced));
    const sqlite = new Sqlite(staged.path, { readonly: true });
    let mayCommit = false;

    try {
      assertNoneSending(replaced);
      await store.exclusively(async (db) => {
        if ((await logPosition(db)) !== events)
          throw new UnavailableError('The journal is being written, so it was kept. Try again.');
        await liftTimeLimit(db);
        await empty(db);
        await copyTables(dbOf(sqlite), db);
        mayCommit = true;
      });
    } catch (error) {
      // After a commit that got no answer, this may be the only copy of what was there.
      if (!mayCommit) rmSync(replaced);
      throw error;
    } finally {
      sqlite.close();
    }
    return { replaced, wasDamaged: false };
  });
}

/** `truncate` would show a reader that began earlier an empty journal. */
async function empty(db: Db): Promise<void> {
  await sql`alter table events disable trigger events_are_never_changed`.execute(db);
  const tables = [...COPIED, 'transfer_words', 'transfer_marks', 'batch_words'] as const;
  for (const table of tables.toReversed()) await db.deleteFrom(table).execute();
  await sql`alter table events enable trigger events_are_never_changed`.execute(db);
}
