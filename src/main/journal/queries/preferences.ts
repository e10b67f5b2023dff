import { sql } from 'kysely';
import { isOnPostgres } from '../model/dialect.ts';
import type { Journal } from '../model/journal.ts';
import { type Db, LOCK_PATIENCE_MS } from '../model/tables.ts';

/** Set once the free pages that a release without `secure_delete` left have been overwritten. */
const SCRUBBED_KEY = 'free-pages-scrubbed';

/** A checkpoint keeps every writer waiting for as long as it waits for a reader. */
const CHECKPOINT_PATIENCE_MS = 2_000;

export async function readPreference(db: Db, key: string): Promise<string | null> {
  const stored = await db
    .selectFrom('preferences')
    .select('value')
    .where('key', '=', key)
    .executeTakeFirst();
  return stored?.value ?? null;
}

export async function writePreference(db: Db, key: string, value: string | null): Promise<void> {
  if (value === null) {
    await db.deleteFrom('preferences').where('key', '=', key).execute();
    return;
  }

  await db
    .insertInto('preferences')
    .values({ key, value })
    .onConflict((conflict) =>
      conflict.column('key').doUpdateSet({ value }).where('preferences.value', '!=', value),
    )
    .execute();
}

/**
 * For what a person typed or pasted, which may be a secret: the old value is erased from the
 * journal's files. PostgreSQL keeps it until it vacuums the table and recycles its log.
 */
export async function overwritePreference(
  { db, transact }: Journal,
  key: string,
  value: string | null,
): Promise<void> {
  if (isOnPostgres(db)) return writePreference(db, key, value);

  await transact(async (writer) => {
    await writePreference(writer.db, key, value);
    if ((await readPreference(writer.db, SCRUBBED_KEY)) === null) await scrubFreePages(writer.db);
  });
  // A draft is saved at each pause in typing, which must not wait for another process's read.
  await emptyWriteAheadLog(db, value === null ? CHECKPOINT_PATIENCE_MS : 0);
}

/**
 * Inserts a value that fills every free page, and then replaces it, which overwrites them with
 * zeros.
 */
async function scrubFreePages(db: Db): Promise<void> {
  await sql`insert into preferences (key, value)
    select ${SCRUBBED_KEY}, hex(zeroblob((freelist_count + 1) * page_size / 2))
    from pragma_freelist_count, pragma_page_size`.execute(db);
  await writePreference(db, SCRUBBED_KEY, 'yes');
}

/**
 * The write-ahead log keeps old copies of pages. During a long read it cannot be emptied, and stays
 * until the next write here or the last close.
 */
function emptyWriteAheadLog(db: Db, patienceMs: number): Promise<void> {
  return db.connection().execute(async (connection) => {
    const pragma = (text: string): Promise<unknown> =>
      sql.raw(`pragma ${text}`).execute(connection);

    await pragma(`busy_timeout = ${patienceMs}`);
    await pragma('wal_checkpoint(TRUNCATE)').finally(() =>
      pragma(`busy_timeout = ${LOCK_PATIENCE_MS}`),
    );
  });
}
