// How far the books have been scanned, posted, exported and closed.
import {
  type BookSettings,
  DEFAULT_BOOK_SETTINGS,
  type ExportRecord,
} from '../../../shared/chart-of-accounts.ts';
import { grouped } from '../../../shared/collections.ts';
import { type BookLine, nextMonth, type Wallet } from '../../../shared/statement.ts';
import type { BookScan } from '../model/book-events.ts';
import { decode, encode } from '../model/json.ts';
import type { Db } from '../model/tables.ts';
import { readLog } from './log.ts';

export type Posting = { place: number; day: string; sign: number; line: BookLine };

export async function readScans(db: Db, wallet?: Wallet): Promise<BookScan[]> {
  const rows = await db
    .selectFrom('book_scans')
    .selectAll()
    .where((row) => row.and({ holder: wallet?.holder, chain_id: wallet?.chainId }))
    .orderBy('holder')
    .orderBy('chain_id')
    .execute();
  return rows.map(({ holder, chain_id: chainId, openings, progress }) => ({
    holder,
    chainId,
    openings: decode(openings),
    progress: decode(progress),
  }));
}

export async function saveProgress(db: Db, { holder, chainId, progress }: BookScan): Promise<void> {
  await db
    .updateTable('book_scans')
    .set({ progress: encode(progress) })
    .where((row) => row.and({ holder, chain_id: chainId }))
    .execute();
}

export async function firstEventAt(db: Db): Promise<string | undefined> {
  const first = db.selectFrom('events').select('at').orderBy('seq').limit(1);
  return (await first.executeTakeFirst())?.at;
}

export async function inTransit(db: Db): Promise<string[]> {
  const rows = await db.selectFrom('in_transit').select('transfer').orderBy('transfer').execute();
  return rows.map(({ transfer }) => transfer);
}

export async function readPostings(db: Db, since: string, until: string): Promise<Posting[]> {
  const rows = await db
    .selectFrom('postings')
    .selectAll()
    .where('day', '>=', since)
    .where('day', '<=', until)
    .orderBy('day')
    .orderBy('place')
    .execute();
  return rows.map((row) => ({ ...row, line: decode(row.line) }));
}

/** The changes of lines in closed months. Each was posted on what was then the first open day. */
export async function latePostings(db: Db): Promise<Posting[]> {
  const late: Posting[] = [];
  for (const { event } of await readLog(db, { kind: 'month_closed' })) {
    const day = `${nextMonth(event.month)}-01`;
    for (const each of await readPostings(db, day, day)) if (each.line.day < day) late.push(each);
  }
  return late;
}

/** Removed ones too. */
export async function everyRule(db: Db): Promise<BookSettings['rules']> {
  const changes = await readLog(db, { kind: 'books_configured' });
  const rules = changes.flatMap(({ event }) => event.after.rules);
  return grouped(rules, (rule) => encode(rule)).map(([first]) => first);
}

export async function readBookSettings(db: Db): Promise<BookSettings> {
  const changes = await readLog(db, { kind: 'books_configured' });
  return { ...DEFAULT_BOOK_SETTINGS, ...changes.at(-1)?.event.after };
}

export async function readExports(db: Db): Promise<(ExportRecord & { at: string })[]> {
  const exports = await readLog(db, { kind: 'entries_exported' });
  return exports.map(({ at, event }) => ({ ...event.record, at }));
}

/** Closing a month closes all before it. */
export async function closedThrough(db: Db): Promise<string | null> {
  return (await readLog(db, { kind: 'month_closed' })).at(-1)?.event.month ?? null;
}

export async function firstOpenDay(db: Db): Promise<string> {
  const closed = await closedThrough(db);
  return closed === null ? '' : `${nextMonth(closed)}-01`;
}
