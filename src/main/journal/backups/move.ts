import type { Database as Sqlite } from 'better-sqlite3';
import { sql } from 'kysely';
import type { Network } from '../../../shared/config.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { verifyTrail } from '../log/audit.ts';
import { liftTimeLimit } from '../model/dialect.ts';
import { FORMAT } from '../model/format.ts';
import type { Db } from '../model/tables.ts';
import type { Database } from '../postgres/connection.ts';
import { createIndexes } from '../postgres/indexes.ts';
import { createTables, hasTables } from '../postgres/schema.ts';
import { logPosition } from '../queries/log.ts';
import { writePreference } from '../queries/preferences.ts';
import { MOVED_KEY, markMoved, movedOf } from '../sqlite/moved.ts';
import { claimFor, dbOf } from '../sqlite/store.ts';
import { copyTables } from './copy.ts';

export type Move = { events: number; head: string };

/**
 * Closes the file to payments first, and only then fills the database, in one transaction. So
 * whenever it is cut off, at most one of the two can pay. `alongside` writes what moves with it.
 */
export async function moveJournal(
  sqlite: Sqlite,
  { name, db }: Pick<Database, 'name' | 'db'>,
  network: Network,
  alongside: (db: Db) => Promise<void>,
): Promise<Move> {
  const file = dbOf(sqlite);
  const earlier = movedOf(sqlite);
  if (earlier && (earlier.isDone || earlier.to !== name)) {
    const how = earlier.isDone ? 'has moved' : 'was being moved';
    throw new RefusedError(`This journal ${how} to the database ${earlier.to} already.`);
  }

  await claimFor(file, network);
  const isFilled = await hasTables(db);
  if (isFilled && !(earlier && (await continues(db, file))))
    throw new RefusedError(`The database ${name} holds a journal already. Give an empty one.`);

  if (!isFilled) {
    markMoved(sqlite, { to: name, isDone: false });
    // A commit that got no answer may still go through, though the database looks empty now. An
    // earlier move's is known to have failed once the same tables can be created.
    let mayCommit = earlier !== null;
    await db
      .transaction()
      .execute(async (inside) => {
        await liftTimeLimit(inside);
        await createTables(inside);
        mayCommit = false;
        await fill(inside, file, alongside);
        mayCommit = true;
      })
      .catch(async (error: unknown) => {
        if (!mayCommit && !(await hasTables(db).catch(() => true))) markMoved(sqlite, null);
        throw error;
      });
    await sql`analyze`.execute(db);
  }

  markMoved(sqlite, { to: name, isDone: true });
  return { events: await logPosition(file), head: await headOf(file) };
}

async function fill(db: Db, file: Db, alongside: (db: Db) => Promise<void>): Promise<void> {
  await sql`insert into home values ('', 0, '', ${FORMAT})`.execute(db);
  await copyTables(file, db);
  await createIndexes(db);
  await writePreference(db, MOVED_KEY, null);
  await alongside(db);

  const { head, faults } = await verifyTrail(db);
  if (faults.length === 0 && head === (await headOf(file))) return;
  throw new RefusedError(
    `Nothing was moved, since the copy fails the audit. ${faults[0] ?? ''} Run \`waybill audit verify\`.`,
  );
}

/** Whether the database has all of the file's events, and perhaps more. */
async function continues(db: Db, file: Db): Promise<boolean> {
  const last = db
    .selectFrom('events')
    .select('hash')
    .where('seq', '=', await logPosition(file));
  return ((await last.executeTakeFirst())?.hash ?? '') === (await headOf(file));
}

async function headOf(db: Db): Promise<string> {
  return (await db.selectFrom('home').select('head').executeTakeFirstOrThrow()).head;
}
