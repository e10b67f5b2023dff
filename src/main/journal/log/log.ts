import { unique } from '../../../shared/collections.ts';
import type { JournalEvent } from '../model/events.ts';
import { decode, encode } from '../model/json.ts';
import type { Db } from '../model/tables.ts';
import { deriveAccount } from '../projections/accounts.ts';
import { deriveBatch, deriveCredits } from '../projections/batches.ts';
import { deriveContact } from '../projections/contacts.ts';
import { keepingLookUps } from '../projections/look-ups.ts';
import { derivePolicy } from '../projections/policy.ts';
import { deriveRecipe } from '../projections/recipes.ts';
import { deriveRemedy } from '../projections/remedies.ts';
import { deriveTransaction } from '../projections/transactions.ts';
import { deriveTransfer } from '../projections/transfers.ts';
import { hashOf, type Stamp } from './audit.ts';

/** Adds events to the log and derives the tables from them. Call it inside a transaction. */
export async function append(db: Db, events: readonly JournalEvent[], stamp: Stamp): Promise<void> {
  if (events.length === 0) return;
  let { head } = await db.selectFrom('home').select('head').executeTakeFirstOrThrow();

  await keepingLookUps(db, events, async () => {
    for (const event of events) {
      const entry = {
        ...stamp,
        kind: event.kind,
        subject: await derive(db, event, stamp.at),
        data: encode(event),
      };
      head = hashOf(head, entry);
      await db
        .insertInto('events')
        .values({ ...entry, hash: head })
        .execute();
    }
  });
  await db.updateTable('home').set({ head }).execute();

  const resized = events.flatMap((event) =>
    'transfer' in event && 'batch' in event ? [event.batch] : [],
  );
  for (const batch of unique(resized)) await deriveCredits(db, batch);
}

/** Returns the id of what the event is about. Call it inside `keepingLookUps`. */
export async function derive(db: Db, event: JournalEvent, at: string): Promise<string> {
  if ('transfer' in event) {
    await deriveTransfer(db, event, at);
    return event.transfer;
  }
  if ('transaction' in event) {
    await deriveTransaction(db, event);
    return event.transaction;
  }
  if ('batch' in event) {
    await deriveBatch(db, event, at);
    return event.batch;
  }
  if ('contact' in event) {
    await deriveContact(db, event);
    return event.contact;
  }
  if ('recipe' in event) {
    await deriveRecipe(db, event);
    return event.recipe;
  }
  if ('remedy' in event) {
    await deriveRemedy(db, event.remedy, at);
    return event.remedy.subject;
  }
  if ('account' in event) {
    await derivePolicy(db, event);
    return event.account;
  }
  if ('scan' in event) return event.scan.account;

  await deriveAccount(db, event.checkpoint);
  return event.checkpoint.account;
}

/** Rises with every event, whichever process wrote it. */
export async function logPosition(db: Db): Promise<number> {
  const { seq } = await db
    .selectFrom('events')
    .select((row) => row.fn.max<number | null>('seq').as('seq'))
    .executeTakeFirstOrThrow();
  return seq ?? 0;
}

const PROGRESS: JournalEvent['kind'][] = [
  'batch_approval',
  'transfer_found',
  'transfer_replanned',
  'transfer_seen',
  'transaction_signed',
  'transaction_accepted',
  'transaction_replaced',
  'transaction_requested',
  'transaction_cancel_wanted',
];

/** Enough to reach past a large batch that has just been marked stale. */
const PROGRESS_WITHIN_EVENTS = 10_000;

/** When something last moved on that the desk sends or tracks, in milliseconds. Zero if nothing has lately. */
export async function lastProgress(db: Db): Promise<number> {
  const latest = await db
    .selectFrom('events')
    .select('at')
    .where('seq', '>', (await logPosition(db)) - PROGRESS_WITHIN_EVENTS)
    .where('kind', 'in', PROGRESS)
    .orderBy('seq', 'desc')
    .limit(1)
    .executeTakeFirst();
  return latest ? Date.parse(latest.at) : 0;
}

/** The ids of all that the log has events on, past a position. */
export async function subjectsAfter(db: Db, position: number): Promise<string[]> {
  const rows = await db
    .selectFrom('events')
    .select('subject')
    .where('seq', '>', position)
    .execute();
  return unique(rows.map(({ subject }) => subject));
}

export async function readLog(
  db: Db,
  filter: { subject?: string; kind?: JournalEvent['kind'] } = {},
): Promise<{ at: string; event: JournalEvent }[]> {
  const rows = await db
    .selectFrom('events')
    .select(['at', 'data'])
    .where((row) => row.and(filter))
    .orderBy('seq')
    .execute();
  return rows.map(({ at, data }) => ({ at, event: decode(data) }));
}

/** Those of some transactions that were cancelled because another home had overtaken them. */
export async function overtakenAmong(
  db: Db,
  transactions: readonly string[],
): Promise<Set<string>> {
  const overtaken = new Set<string>();

  for (const subject of unique(transactions)) {
    const entries = await readLog(db, { subject, kind: 'transaction_cancel_wanted' });
    if (entries.some(({ event }) => 'overtaken' in event)) overtaken.add(subject);
  }
  return overtaken;
}
