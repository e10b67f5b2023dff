// Policy reads the tables, but the hashes cover only the log. This checks the tables against the
// log.
import { setImmediate as pause } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { messageOf } from '../../../shared/errors.ts';
import { inSnapshot, isOnPostgres } from '../model/dialect.ts';
import type { JournalEvent } from '../model/events.ts';
import { decode } from '../model/json.ts';
import type { Db } from '../model/tables.ts';
import { keepingLookUps } from '../projections/look-ups.ts';
import { project } from '../projections/registry.ts';
import { logPosition } from '../queries/log.ts';
import { migrate } from '../sqlite/migrations/migrate.ts';
import { dbOf } from '../sqlite/store.ts';
import { digestsOf, FTS5_TABLES, RELIED_ON, TRIGRAM_TABLES, trigramDigestsOf } from './digests.ts';

const ROWS_PER_READ = 500;

/** Replays the log into a scratch database, and names each table that differs. */
export async function verifyTables(db: Db): Promise<string[]> {
  const tables = { ...RELIED_ON, ...(isOnPostgres(db) ? TRIGRAM_TABLES : FTS5_TABLES) };
  // One snapshot, so that what is written meanwhile is in neither.
  const [position, found] = await inSnapshot(
    db,
    async (inside) => [await logPosition(inside), await digestsOf(inside, tables)] as const,
  );

  // With no name, SQLite spills to a file of its own, and deletes that on closing.
  const database = new Sqlite('');
  try {
    migrate(database);
    database.exec('begin');
    const scratch = dbOf(database);

    const fault = await replay(db, scratch, position);
    if (fault) return [fault];

    const due = isOnPostgres(db)
      ? new Map([...(await digestsOf(scratch, RELIED_ON)), ...(await trigramDigestsOf(scratch))])
      : await digestsOf(scratch, tables);
    return Object.entries(tables)
      .filter(([table]) => found.get(table) !== due.get(table))
      .map(([table, { holds }]) => `The table ${table} (${holds}) differs from the events.`);
  } finally {
    database.close();
  }
}

/** Returns an error message if an event cannot follow from those before it. */
async function replay(db: Db, scratch: Db, position: number): Promise<string | null> {
  for (let after = 0; after < position; after += ROWS_PER_READ) {
    const events = await db
      .selectFrom('events')
      .select(['seq', 'at', 'data'])
      .where('seq', '>', after)
      .where('seq', '<=', Math.min(after + ROWS_PER_READ, position))
      .orderBy('seq')
      .execute();

    let reached = after;
    try {
      const entries = events.map(({ seq, at, data }) => {
        reached = seq;
        return { seq, at, event: decode<JournalEvent>(data) };
      });
      await keepingLookUps(
        scratch,
        entries.map(({ event }) => event),
        async () => {
          for (const { seq, at, event } of entries) {
            reached = seq;
            await project(scratch, event, at, seq);
          }
        },
      );
    } catch (error) {
      return `Event ${reached} does not follow from those before it (${messageOf(error)}).`;
    }
    // SQLite calls are synchronous, so without this a long replay would block the desk's other
    // work.
    await pause();
  }
  return null;
}
