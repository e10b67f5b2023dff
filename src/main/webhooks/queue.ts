// Each webhook's messages, from when they are queued until they are accepted.
import { chunked } from '../../shared/collections.ts';
import { DAY_MS } from '../../shared/words.ts';
import { digestOf } from '../team/secret.ts';
import type { TeamDb } from '../team/tables.ts';
import type { Webhook } from './endpoints.ts';
import { bodyOf, type Message } from './message.ts';
import { type Answer, PATIENCE_MS } from './post.ts';
import { isAccepted, retryDelayMs, whyDisabled } from './retries.ts';

export type Delivery = {
  id: string;
  subject: string;
  body: string;
  attempts: number;
  queued_at: string;
};

export type Attempt = { webhook: Webhook; deliveries: Delivery[]; answer: Answer };

/** An attempt whose process was killed is made again after this. */
const CLAIM_MS = PATIENCE_MS + 5_000;

const LOG_DAYS = 30;
const ROWS_PER_WRITE = 500;

/** Call it inside a transaction. A message that the queue or the log has already is left out. */
export async function enqueue(
  db: TeamDb,
  { id: webhook, kind }: Webhook,
  messages: readonly Message[],
  now: Date,
): Promise<void> {
  if (messages.length === 0) return;
  const { queued } = await db
    .updateTable('webhooks')
    .set((row) => ({ queued: row('queued', '+', messages.length) }))
    .where('id', '=', webhook)
    .returning('queued')
    .executeTakeFirstOrThrow();

  const rows = messages.map((message, index) => {
    const { type, subject, key } = message;
    return {
      id: `msg_${digestOf([webhook, type, subject, key].join('\n')).slice(0, 32)}`,
      webhook,
      position: queued - messages.length + index + 1,
      type,
      subject,
      body: bodyOf(kind, message),
      queued_at: now.toISOString(),
      due_at: now.toISOString(),
      attempts: 0,
    };
  });
  for (const some of chunked(rows, ROWS_PER_WRITE)) {
    const insert = db.insertInto('deliveries').values(some);
    await insert.onConflict((conflict) => conflict.column('id').doNothing()).execute();
  }
}

/** Takes messages that are due and first in line for their subject. No other process gets them. */
export async function claimDue(
  db: TeamDb,
  webhook: Webhook,
  limit: number,
  now: Date,
): Promise<Delivery[]> {
  const due = await db
    .selectFrom('deliveries')
    .select('id')
    .where('webhook', '=', webhook.id)
    .where('due_at', '<=', now.toISOString())
    .where(({ selectFrom, eb }) => {
      // Not `not exists`, which PostgreSQL may plan as a join over the whole queue.
      const first = selectFrom('deliveries as same')
        .select(({ fn }) => fn.min('same.position').as('position'))
        .whereRef('same.webhook', '=', 'deliveries.webhook')
        .whereRef('same.subject', '=', 'deliveries.subject')
        .where('same.body', 'is not', null);
      return eb('position', '=', first);
    })
    .orderBy('due_at')
    .orderBy('position')
    .limit(limit)
    .execute();
  if (due.length === 0) return [];

  const ids = due.map(({ id }) => id);
  const claimed = await db
    .updateTable('deliveries')
    .set({ due_at: after(now, CLAIM_MS) })
    .where('id', 'in', ids)
    .where('due_at', '<=', now.toISOString())
    .returning(['id', 'subject', 'body', 'attempts', 'queued_at'])
    .$narrowType<{ body: string }>()
    .execute();
  return claimed.sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));
}

export async function recordAttempts(
  db: TeamDb,
  attempts: readonly Attempt[],
  now: Date,
): Promise<void> {
  if (attempts.length === 0) return;

  await db.transaction().execute(async (inside) => {
    for (const attempt of attempts)
      for (const delivery of attempt.deliveries) await record(inside, attempt, delivery, now);
  });
}

async function record(
  db: TeamDb,
  { webhook, answer }: Attempt,
  delivery: Delivery,
  now: Date,
): Promise<void> {
  const endpoint = db.updateTable('webhooks').where('id', '=', webhook.id);
  const waiting = db.updateTable('deliveries').where('body', 'is not', null);
  const attempts = delivery.attempts + 1;
  const result = 'status' in answer ? `HTTP ${answer.status}` : answer.failure;
  const tried = waiting
    .where('id', '=', delivery.id)
    .set({ attempts, result, tried_at: now.toISOString() });

  if (isAccepted(answer)) {
    await endpoint.set({ accepted_at: now.toISOString() }).execute();
    await tried.set({ due_at: null, body: null }).execute();
    return;
  }

  const isSilent = (webhook.accepted_at ?? '') < delivery.queued_at;
  const disabled = whyDisabled(webhook.kind, answer, attempts, isSilent);
  if (disabled) await endpoint.set({ disabled }).execute();

  // Another attempt at it may have succeeded meanwhile.
  if ((await tried.executeTakeFirst()).numUpdatedRows === 0n) return;
  // Those behind it wait as long, so that no search for what is due has to pass over them.
  await waiting
    .set({ due_at: after(now, retryDelayMs(answer, attempts, now, Math.random())) })
    .where('webhook', '=', webhook.id)
    .where('subject', '=', delivery.subject)
    .execute();
}

/** Forgets old deliveries. One that was never accepted stays. */
export async function pruneLog(db: TeamDb, now: Date): Promise<void> {
  const delivered = db.deleteFrom('deliveries').where('due_at', 'is', null);
  await delivered.where('tried_at', '<', after(now, -LOG_DAYS * DAY_MS)).execute();
}

function after(now: Date, ms: number): string {
  return new Date(now.getTime() + ms).toISOString();
}
