import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite, { type Database } from 'better-sqlite3';
import { Kysely, SqliteDialect } from 'kysely';
import pLimit, { type LimitFunction } from 'p-limit';
import type { Network } from '../../../shared/config.ts';
import { RefusedError, UnavailableError } from '../../../shared/errors.ts';
import { FORMAT, LATER_FORMAT } from '../model/format.ts';
import type { Leases, Store } from '../model/journal.ts';
import { type Db, LOCK_PATIENCE_MS, type Tables } from '../model/tables.ts';
import {
  assertWholeIfSmall,
  backupPath,
  explainFileError,
  saveCopy,
  sqliteCodeOf,
  unlessCutShort,
} from './file.ts';
import { formatVersion, migrate } from './migrations/migrate.ts';
import { assertNotMoved } from './moved.ts';
import { keepingStatements } from './statements.ts';

/** A file has one server, so there is no work to share. */
const ALWAYS_HELD: Leases = { take: async () => true, release: async () => false };

/**
 * By file. Waiting for SQLite's lock blocks the whole process, so two of its own connections must take
 * turns: the one that holds the lock could not go on to release it.
 */
const WRITERS = new Map<string, LimitFunction>();

export async function openStore(path: string, network: Network, now: () => Date): Promise<Store> {
  const sqlite = await openFile(path, now);
  const format = sqlite.prepare<[], number>('pragma user_version').pluck();
  const db = dbOf(sqlite);

  const inTurn = WRITERS.get(path) ?? pLimit(1);
  WRITERS.set(path, inTurn);

  const write: Store['exclusively'] = (work) =>
    db.transaction().execute(async (inside) => {
      // An initial write takes the write lock, so what `work` reads cannot change under it.
      await inside
        .updateTable('home')
        .set((row) => ({ writes: row('writes', '+', 1) }))
        .execute();

      if (format.get() !== FORMAT) throw new UnavailableError(LATER_FORMAT);
      assertNotMoved(sqlite);
      return work(inside);
    });

  try {
    assertNotMoved(sqlite);
    await claimFor(db, network);
  } catch (error) {
    sqlite.close();
    throw error;
  }

  const exclusively: Store['exclusively'] = (work) => inTurn(() => write(work));
  return { db, exclusively, leases: ALWAYS_HELD, close: () => db.destroy() };
}

/** Makes the file or brings it to today's format, if need be. */
export function openFile(path: string, now: () => Date): Promise<Database> {
  return unlessCutShort(path, () => connect(path, now)).catch((error: unknown) => {
    throw explainFileError(error, path);
  });
}

export function dbOf(sqlite: Database): Db {
  return new Kysely<Tables>({
    dialect: new SqliteDialect({ database: keepingStatements(sqlite) }),
  });
}

async function connect(path: string, now: () => Date): Promise<Database> {
  const giveUpAt = Date.now() + LOCK_PATIENCE_MS;

  for (;;) {
    const sqlite = new Sqlite(path, { timeout: LOCK_PATIENCE_MS });
    try {
      const version = formatVersion(sqlite);
      assertWholeIfSmall(sqlite);
      if (version > 0 && version < FORMAT)
        await saveCopy(sqlite, backupPath(path, `format-${version}-${process.pid}`, now()));

      sqlite.pragma('journal_mode = WAL');
      sqlite.pragma('synchronous = FULL');
      // Without this, macOS leaves a "synced" write in the drive's cache.
      sqlite.pragma('fullfsync = ON');
      sqlite.pragma('foreign_keys = ON');
      // A draft may hold anything that was pasted, so what is deleted is overwritten with zeros.
      sqlite.pragma('secure_delete = ON');
      migrate(sqlite);
      return sqlite;
    } catch (error) {
      sqlite.close();
      // SQLite does not wait for the lock when two processes switch a new file to WAL at once.
      if (!sqliteCodeOf(error).startsWith('SQLITE_BUSY') || Date.now() > giveUpAt) throw error;
      await sleep(20);
    }
  }
}

/** A journal serves the network that its first event was written for, and no other. */
export async function claimFor(db: Db, network: Network): Promise<void> {
  const read = db.selectFrom('home').select('network');
  if ((await read.executeTakeFirstOrThrow()).network === network) return;

  await db
    .updateTable('home')
    .set({ network })
    .where((row) => row.not(row.exists(row.selectFrom('events').select('seq'))))
    .execute();

  const home = await read.executeTakeFirstOrThrow();
  if (home.network !== network) {
    throw new RefusedError(
      `This home's journal belongs to ${home.network}, but config.json says ${network}. ` +
        'One home serves one network: use another folder.',
    );
  }
}
