import { copyFileSync, existsSync, renameSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import Sqlite from 'better-sqlite3';
import type { Network } from '../../../shared/config.ts';
import { messageOf, RefusedError, UnavailableError } from '../../../shared/errors.ts';
import { counted } from '../../../shared/words.ts';
import { append } from '../log/log.ts';
import type { ChangeEvent } from '../model/events.ts';
import {
  backupPath,
  copyPages,
  DamagedError,
  explainFileError,
  saveCopy,
  sqliteCodeOf,
  withDatabase,
} from '../sqlite/file.ts';
import { formatVersion, migrate } from '../sqlite/migrations/migrate.ts';
import { assertNotMoved } from '../sqlite/moved.ts';
import { dbOf } from '../sqlite/store.ts';
import { markRestored } from './restores.ts';

export type Backup = { file: string; events: number; transfers: number };

/** `replaced` is where the previous journal is kept. */
type Replaced = { replaced: string | null; wasDamaged: boolean };

export type Restored = Backup & Replaced;

/** `approver` is the second admin, where one was needed. */
export type Restorer = { name: string; approver?: string };

export type Restoring = { network: Network; now: Date; by: Restorer };

/** `record` adds the restore to the copy's own trail. It takes what is replaced, if that can be read. */
type Staged = { path: string; record(replaced: Contents | null): Promise<void> };

type Contents = Omit<Backup, 'file'> & { network: Network | null; head: string; sending: number };

/** Left out, `file` is a new one in the home's `backups`. */
export async function backUp(journal: string, now: Date, file?: string): Promise<Backup> {
  if (!existsSync(journal)) throw new RefusedError('This home has no journal yet.');

  const path = file ?? backupPath(journal, 'journal', now);
  await copyJournal(journal, path);
  try {
    withDatabase(path, assertNotMoved);
  } catch (error) {
    rmSync(path);
    throw error;
  }

  const { events, transfers } = contentsOf(path);
  return { file: path, events, transfers };
}

/** Goes through SQLite's own locks, so a desk that is open carries on with what was restored. */
export function restore(journal: string, file: string, restoring: Restoring): Promise<Restored> {
  return withStaged(journal, file, restoring, (staged) => replace(journal, staged, restoring.now));
}

/** Hands `put` a checked copy of a backup, in today's format. */
export async function withStaged(
  journal: string,
  file: string,
  restoring: Restoring,
  put: (staged: Staged) => Promise<Replaced>,
): Promise<Restored> {
  const { network, now } = restoring;
  if (!existsSync(file)) throw new RefusedError(`${file} does not exist.`);

  const staged = backupPath(journal, 'restoring', now);
  try {
    await copyJournal(file, staged).catch((error: unknown) => {
      throw error instanceof DamagedError ? new DamagedError(file, 'Give another backup.') : error;
    });
    withDatabase(staged, (sqlite) => {
      migrate(sqlite);
      assertNotMoved(sqlite);
      markRestored(sqlite);
    });

    const { events, transfers, head, network: its } = contentsOf(staged);
    if (events > 0 && its !== network)
      throw new RefusedError(`${file} belongs to ${its}, and this home to ${network}.`);

    const record: Staged['record'] = (replaced) =>
      recordRestore(staged, restoring, {
        subject: basename(file),
        before: replaced && { head: replaced.head, events: replaced.events },
        after: { head, events, approver: restoring.by.approver },
      });
    return { file, events, transfers, ...(await put({ path: staged, record })) };
  } finally {
    rmSync(staged, { force: true });
  }
}

/** It is written before the copy takes the journal's place, so no restore goes unrecorded. */
async function recordRestore(
  path: string,
  { network, now, by }: Restoring,
  values: Pick<ChangeEvent, 'subject' | 'before' | 'after'>,
): Promise<void> {
  const db = dbOf(new Sqlite(path));
  try {
    await db.transaction().execute(async (inside) => {
      await inside.updateTable('home').set({ network }).execute();
      await append(
        inside,
        [{ kind: 'change_made', area: 'backups', act: 'restored a backup', ...values }],
        { at: now.toISOString(), actor: by.name },
      );
    });
  } finally {
    await db.destroy();
  }
}

async function replace(
  journal: string,
  { path: staged, record }: Staged,
  now: Date,
): Promise<Replaced> {
  if (!existsSync(journal)) {
    await record(null);
    moveAway(journal, backupPath(journal, 'damaged', now));
    await overwrite(journal, staged);
    return { replaced: null, wasDamaged: false };
  }

  const replaced = backupPath(journal, 'replaced', now);
  try {
    await copyJournal(journal, replaced);
  } catch (error) {
    if (!(error instanceof DamagedError)) throw error;
    await record(null);
    return { replaced: await replaceDamaged(journal, staged, now), wasDamaged: true };
  }

  try {
    withDatabase(replaced, assertNotMoved);
    assertNoneSending(replaced);
    const contents = contentsOf(replaced);
    await record(contents);
    await overwrite(journal, staged, () => {
      if (contentsOf(journal).events === contents.events) return;
      throw new UnavailableError('The journal is being written, so it was kept. Try again.');
    });
  } catch (error) {
    rmSync(replaced);
    throw error;
  }
  return { replaced, wasDamaged: false };
}

/**
 * No chain shows what is signed but not yet mined, so a journal that forgot it could pay it again.
 */
export function assertNoneSending(copy: string): void {
  const { sending } = contentsOf(copy);
  if (sending === 0) return;

  throw new RefusedError(
    `The journal has ${counted(sending, 'transfer')} signed and not yet in a block, which a ` +
      'backup would forget. First send each (waybill sync), or cancel it (waybill cancel).',
  );
}

/** Replaces it in place if SQLite allows, so that no process keeps using the damaged file. */
async function replaceDamaged(journal: string, staged: string, now: Date): Promise<string> {
  const kept = backupPath(journal, 'damaged', now);
  for (const part of ['', '-wal'].filter((each) => existsSync(journal + each)))
    copyFileSync(journal + part, kept + part);

  await overwrite(journal, staged).catch(async (error: unknown) => {
    if (!(explainFileError(error, journal) instanceof DamagedError)) throw error;
    moveAway(journal, kept);
    await overwrite(journal, staged);
  });
  return kept;
}

/** A write-ahead log that is left behind would be applied to the next file of that name. */
function moveAway(journal: string, to: string): void {
  for (const part of ['', '-wal', '-shm'].filter((each) => existsSync(journal + each)))
    renameSync(journal + part, to + part);
}

async function overwrite(journal: string, staged: string, whileLocked?: () => void): Promise<void> {
  const source = new Sqlite(staged, { readonly: true });
  await copyPages(source, journal, whileLocked).finally(() => source.close());
}

async function copyJournal(path: string, to: string): Promise<void> {
  let source: Sqlite.Database | undefined;
  try {
    source = new Sqlite(path, { fileMustExist: true });
    if (formatVersion(source) === 0) throw new DamagedError(path);
    await saveCopy(source, to);
  } catch (error) {
    if (/^SQLITE_(FULL|IOERR)/.test(sqliteCodeOf(error))) {
      throw new UnavailableError(
        `${path} cannot be copied to ${to} (${messageOf(error)}). Make room on the disk, and try again.`,
      );
    }
    throw sqliteCodeOf(error) === 'SQLITE_CANTOPEN'
      ? new RefusedError(`${path} cannot be opened.`)
      : explainFileError(error, path);
  } finally {
    source?.close();
  }
}

export function contentsOf(path: string): Contents {
  const query = `select network, head,
    (select coalesce(max(seq), 0) from events) as events,
    (select count(*) from transfers) as transfers,
    (select count(*) from transfers where status = 'sending') as sending
    from home`;
  return withDatabase(path, (sqlite) => sqlite.prepare(query).get() as Contents);
}
