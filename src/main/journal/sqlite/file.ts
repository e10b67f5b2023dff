// The journal as a file: whether it can be trusted, and whole copies of it.
import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite, { type Database } from 'better-sqlite3';
import { sql } from 'kysely';
import { messageOf, RefusedError, UnavailableError } from '../../../shared/errors.ts';
import { isOnPostgres } from '../model/dialect.ts';
import { type Db, LOCK_PATIENCE_MS } from '../model/tables.ts';

/** SQLite's pages are all multiples of this. */
const SMALLEST_PAGE_BYTES = 512;

const ALL_PAGES = 0x7fff_ffff;

/** Reading every page of a larger journal would slow each command. */
const CHECKED_AT_OPENING_BYTES = 16 * 1024 * 1024;

const AFTER_DAMAGE =
  'Close Waybill, and bring back a backup with `waybill restore FILE`. With none, move the ' +
  'journal away and run `waybill recover`.';

export class DamagedError extends RefusedError {
  constructor(path: string, advice = AFTER_DAMAGE, fault = 'damaged') {
    super(`${path} is ${fault}, or not a journal, and was not touched. ${advice}`);
  }
}

export function sqliteCodeOf(error: unknown): string {
  return error instanceof Sqlite.SqliteError ? error.code : '';
}

/**
 * Says what to do about an error of the file or its disk. Any other error is returned unchanged.
 * `path` is for a file that is only being opened or copied.
 */
export function explainFileError(error: unknown, path?: string): unknown {
  const code = sqliteCodeOf(error);
  if (/^SQLITE_(NOTADB|CORRUPT)/.test(code)) {
    // In the middle of a command this is not a refusal, since its earlier steps may have paid.
    return path
      ? new DamagedError(path)
      : new UnavailableError(`The journal is damaged, so this stopped short. ${AFTER_DAMAGE}`);
  }
  if (error instanceof Error && /^(ENOSPC|EDQUOT):/.test(error.message))
    return new UnavailableError(`The disk is full (${error.message}). Make room, and try again.`);
  if (/^SQLITE_(READONLY|CANTOPEN)/.test(code) || isDenied(error)) {
    return new (path ? RefusedError : UnavailableError)(
      `${path ?? 'A file or folder'} is read-only, or belongs to another user (${messageOf(error)}). ` +
        'Waybill must be able to write to its home, even to read it. Change the permissions, or use a copy.',
    );
  }
  if (!/^SQLITE_(FULL|IOERR)/.test(code)) return error;

  return new UnavailableError(
    `The journal cannot be written (${messageOf(error)}). Nothing is sent until it is recorded. ` +
      'Make room on the disk, and try again.',
  );
}

function isDenied(error: unknown): boolean {
  return error instanceof Error && /^(EACCES|EROFS):/.test(error.message);
}

/**
 * Runs `open`, unless the file is truncated. SQLite takes an empty file for a new database, so a
 * really new one has a marker file beside it until it has its first page.
 */
export async function unlessCutShort<T>(path: string, open: () => Promise<T>): Promise<T> {
  const marker = `${path}.new`;
  const isCut = (): boolean => {
    const size = statSync(path, { throwIfNoEntry: false })?.size;
    if (size === undefined) return false;
    // A checkpoint may be halfway through a page, which the write-ahead log then still has.
    return (
      size < SMALLEST_PAGE_BYTES || (size % SMALLEST_PAGE_BYTES > 0 && !existsSync(`${path}-wal`))
    );
  };

  // Measured twice, since another process may finish the file and remove the marker in between.
  if (isCut() && !existsSync(marker) && isCut())
    throw new DamagedError(path, AFTER_DAMAGE, 'cut short or otherwise damaged');
  if (!existsSync(path)) writeFileSync(marker, '');

  const opened = await open();
  if (existsSync(marker)) rmSync(marker, { force: true });
  return opened;
}

/** Reads every page. */
function assertWhole(sqlite: Database, name = sqlite.name): void {
  if (sqlite.pragma('quick_check(1)', { simple: true }) !== 'ok') throw new DamagedError(name);
}

export function assertWholeIfSmall(sqlite: Database): void {
  const number = (name: string): number => Number(sqlite.pragma(name, { simple: true }));
  if (number('page_count') * number('page_size') <= CHECKED_AT_OPENING_BYTES) assertWhole(sqlite);
}

/** Reads every page of a journal that is open, however large. PostgreSQL looks after its own. */
export async function assertOpenWhole(db: Db): Promise<void> {
  if (isOnPostgres(db)) return;

  const { rows } = await sql<{ quick_check: string }>`pragma quick_check(1)`.execute(db);
  if (rows[0]?.quick_check !== 'ok') throw new DamagedError('journal.sqlite');
}

/** A new name in the `backups` folder beside the journal. */
export function backupPath(journal: string, label: string, now: Date): string {
  const folder = join(dirname(journal), 'backups');
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  return join(folder, `${now.toISOString().replaceAll(':', '-')}-${label}.sqlite`);
}

/**
 * Writes a consistent snapshot of a journal that may be in use. `path` appears complete and
 * checked, or not at all.
 */
export async function saveCopy(source: Database, path: string): Promise<void> {
  if (existsSync(path)) throw new RefusedError(`${path} exists already. Give another name.`);

  const draft = `${path}.${process.pid}.draft`;
  let descriptor: number;
  try {
    descriptor = openSync(draft, 'w', 0o600);
  } catch (error) {
    throw new RefusedError(`${path} cannot be written (${messageOf(error)}).`);
  }

  try {
    await copyPages(source, draft);
    withDatabase(draft, (copy) => {
      // Makes the copy a single file, which can be opened in a read-only folder.
      copy.pragma('journal_mode = DELETE');
      assertWhole(copy, source.name);
    });
    fsyncSync(descriptor);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  } finally {
    closeSync(descriptor);
  }
  renameSync(draft, path);
}

/** Replaces `target` in one transaction. `whileLocked` may still stop that, by throwing. */
export async function copyPages(
  source: Database,
  target: string,
  whileLocked = (): void => {},
): Promise<void> {
  const giveUpAt = Date.now() + LOCK_PATIENCE_MS;
  const progress = (): number => {
    whileLocked();
    return ALL_PAGES;
  };

  // The driver reports a target that is locked as a finished copy of no pages.
  while ((await source.backup(target, { progress })).totalPages === 0) {
    if (Date.now() > giveUpAt) throw new UnavailableError(`${target} stays locked. Try again.`);
    await sleep(20);
  }
}

export function withDatabase<T>(path: string, work: (sqlite: Database) => T): T {
  const sqlite = new Sqlite(path, { fileMustExist: true, timeout: LOCK_PATIENCE_MS });
  try {
    return work(sqlite);
  } finally {
    sqlite.close();
  }
}
