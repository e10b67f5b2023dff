import { unique } from '../../../shared/collections.ts';
import type { EventKind, EventOf } from '../model/events.ts';
import { decode } from '../model/json.ts';
import type { Db } from '../model/tables.ts';

/** Rises with every event, whichever process wrote it. */
export async function logPosition(db: Db): Promise<number> {
  const { seq } = await db
    .selectFrom('events')
    .select((row) => row.fn.max<number | null>('seq').as('seq'))
    .executeTakeFirstOrThrow();
  return seq ?? 0;
}

const PROGRESS: EventKind[] = [
  'batch_approval',
  'batch_submitted',
  'batch_accepted',
  'batch_endorsed',
  'transfer_discarded',
  'transfer_found',
  'transfer_replanned',
  'transfer_seen',
  'transaction_signed',
  'transaction_accepted',
  'transaction_replaced',
  'transaction_requested',
  'transaction_cancel_wanted',
];

/** It bounds the search where nothing has made progress for long. */
const PROGRESS_WITHIN_EVENTS = 10_000;

/**
 * When a transfer or transaction last made progress, in milliseconds. Zero if none has recently.
 */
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

export async function readLog<Kind extends EventKind>(
  db: Db,
  filter: { subject?: string; kind?: Kind } = {},
): Promise<{ at: string; event: EventOf<Kind> }[]> {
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
    if (entries.some(({ event }) => event.overtaken)) overtaken.add(subject);
  }
  return overtaken;
}
