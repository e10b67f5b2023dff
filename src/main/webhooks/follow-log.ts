// Turns the event log into messages.
import { unique } from '../../shared/collections.ts';
import { viewTransfer } from '../desk/views/views.ts';
import type { JournalEvent } from '../journal/model/events.ts';
import { decode } from '../journal/model/json.ts';
import type { Transfer } from '../journal/model/records.ts';
import type { Db } from '../journal/model/tables.ts';
import { namesOf } from '../journal/queries/contacts.ts';
import { statusChanges } from '../journal/queries/transfer-history.ts';
import type { Team } from '../team/team.ts';
import { aboutBatch, BATCH_KINDS } from './batch-messages.ts';
import { advanced, type Cursor, lastBefore, stillInLog } from './cursor.ts';
import type { Webhook } from './endpoints.ts';
import { type Message, spokenTransfer, wants } from './message.ts';
import { enqueue } from './queue.ts';

/** Few enough that a backlog never keeps the process from the desk's own work for long. */
const EVENTS_PER_STEP = 200;

type Entry = {
  seq: number;
  hash: string;
  at: string;
  actor: string;
  kind: string;
  subject: string;
};

/** Queues the next events' messages, and moves the cursor in the same write. Returns whether it moved. */
export async function followLog({ db, journal, now }: Team, webhook: Webhook): Promise<boolean> {
  const kept = await stillInLog(journal.db, JSON.parse(webhook.cursor));
  const from: Cursor = kept.length > 0 ? kept : await lastBefore(journal.db, webhook.created_at);
  const entries = await journal.db
    .selectFrom('events')
    .select(['seq', 'hash', 'at', 'actor', 'kind', 'subject'])
    .where('seq', '>', from.at(-1)?.seq ?? 0)
    .orderBy('seq')
    .limit(EVENTS_PER_STEP)
    .execute();
  const last = entries.at(-1);
  if (!last) return false;

  const messages = await messagesOf(journal.db, webhook, entries, last.seq);
  // After a restore between those reads, they would be of two different logs.
  const ends = [...from.slice(-1), last];
  if ((await stillInLog(journal.db, ends)).length < ends.length) return true;

  await db.transaction().execute(async (inside) => {
    const moved = await inside
      .updateTable('webhooks')
      .set({ cursor: JSON.stringify(advanced(from, last)) })
      .where('id', '=', webhook.id)
      .where('cursor', '=', webhook.cursor)
      .executeTakeFirst();
    // Otherwise another process has queued them, or the webhook is gone.
    if (moved.numUpdatedRows > 0n) await enqueue(inside, webhook, messages, now());
  });
  return true;
}

async function messagesOf(
  db: Db,
  webhook: Webhook,
  entries: readonly Entry[],
  until: number,
): Promise<Message[]> {
  const followsTransfers = /(^|,)(\*|transfer\.)/.test(webhook.events);
  const ofTransfers = entries.filter(
    ({ kind }) => followsTransfers && kind.startsWith('transfer_'),
  );
  const changes = await statusChanges(db, unique(ofTransfers.map(({ subject }) => subject)), until);
  const named = webhook.kind === 'slack' ? [...changes.values()] : [];
  const names = await namesOf(db, unique(named.map(({ plan }) => plan.recipient)));

  const messages: Message[] = [];
  for (const { seq, hash: key, at: timestamp, actor, kind, subject } of entries) {
    const transfer = changes.get(seq);
    const news = [
      ...(transfer ? [aboutTransfer(transfer, names)] : []),
      ...(BATCH_KINDS.includes(kind) ? await aboutBatch(db, await eventAt(db, seq), actor) : []),
    ];
    messages.push(...news.map((each) => ({ ...each, subject, key, timestamp })));
  }
  return messages.filter(({ type }) => wants(webhook, type));
}

function aboutTransfer(
  transfer: Transfer,
  names: ReadonlyMap<string, string>,
): Pick<Message, 'type' | 'data' | 'text'> {
  const data = viewTransfer(transfer);
  const text = `${spokenTransfer(data, names)}: ${data.summary}`;
  return { type: `transfer.${data.status}`, data, text };
}

async function eventAt(db: Db, seq: number): Promise<JournalEvent> {
  const entry = db.selectFrom('events').select('data').where('seq', '=', seq);
  return decode((await entry.executeTakeFirstOrThrow()).data);
}
