// A webhook is told of a condition once, and again only after it has ended and come back.
import { randomUUID } from 'node:crypto';
import { chunked } from '../../shared/collections.ts';
import type { EventType, WebhookKind } from '../../shared/webhooks.ts';
import { counted, DAY_MS } from '../../shared/words.ts';
import type { Desk } from '../desk/model/desk.ts';
import { largestNeeds } from '../journal/queries/needs.ts';
import type { TeamDb } from '../team/tables.ts';
import type { Condition, Survey } from './conditions.ts';
import type { Webhook } from './endpoints.ts';
import { wants } from './message.ts';
import { enqueue } from './queue.ts';

/** A monitor listens for the one, and people read the other. */
const HEARTBEAT_MS: Record<WebhookKind, number> = { standard: 300_000, slack: DAY_MS };

const ALERTS_PER_WRITE = 500;

/** A condition that no webhook wants is not looked at. */
export async function raiseAlerts(
  db: TeamDb,
  desk: Desk,
  webhooks: readonly Webhook[],
  conditions: readonly Condition[],
): Promise<void> {
  for (const { type, survey } of conditions) {
    const listening = webhooks.filter((webhook) => wants(webhook, type));
    if (listening.length === 0) continue;

    const found = await survey(desk);
    for (const webhook of listening) await tell(db, webhook, type, found, desk.realNow());
  }
}

async function tell(
  db: TeamDb,
  webhook: Webhook,
  type: EventType,
  { holding, unknown = [], describe }: Survey,
  now: Date,
): Promise<void> {
  const own = { webhook: webhook.id, type };
  const alerts = db.selectFrom('alerts').select('subject');
  const rows = await alerts.where((row) => row.and(own)).execute();
  const told = new Set(rows.map(({ subject }) => subject));

  const open = new Set([...holding, ...unknown]);
  const ended = [...told].filter((subject) => !open.has(subject));
  for (const some of chunked(ended, ALERTS_PER_WRITE)) {
    const those = db.deleteFrom('alerts').where('subject', 'in', some);
    await those.where((row) => row.and(own)).execute();
  }

  const news = await describe(holding.filter((subject) => !told.has(subject)));
  for (const some of chunked(news, ALERTS_PER_WRITE)) {
    await db.transaction().execute(async (inside) => {
      // Another process may have raised some of them meanwhile.
      const raised = await inside
        .insertInto('alerts')
        .values(some.map(({ subject }) => ({ ...own, subject })))
        .onConflict((conflict) => conflict.doNothing())
        .returning('subject')
        .execute();

      const messages = some
        .filter(({ subject }) => raised.some((each) => each.subject === subject))
        .map(({ subject, message, facts }) => ({
          type,
          // Apart from the transfer's own messages, so that one of those that fails does not hide it.
          subject: `${type} ${subject}`,
          key: randomUUID(),
          timestamp: now.toISOString(),
          data: { message, ...facts },
          text: message,
        }));
      await enqueue(inside, webhook, messages, now);
    });
  }
}

/** One in each period, whichever process comes first. */
export async function beat(db: TeamDb, desk: Desk, webhook: Webhook): Promise<void> {
  const type = 'alert.heartbeat';
  if (!wants(webhook, type)) return;

  const [now, period] = [desk.realNow(), HEARTBEAT_MS[webhook.kind]];
  const began = new Date(now.getTime() - (now.getTime() % period)).toISOString();
  const own = { webhook: webhook.id, subject: type };
  const beats = db.selectFrom('deliveries').select('queued_at').orderBy('position', 'desc');
  const last = await beats
    .where((row) => row.and(own))
    .limit(1)
    .executeTakeFirst();
  if (last && last.queued_at >= began) return;

  const { network } = desk.config;
  const { total: needs } = await largestNeeds(desk.journal.db, 1);
  const text = `Waybill is running on ${network}, with ${counted(needs, 'transfer')} waiting for a person.`;
  const data = { message: text, network, needs };

  await db.transaction().execute(async (inside) => {
    // One that is still undelivered no longer says anything true.
    const stale = inside.deleteFrom('deliveries').where('body', 'is not', null);
    await stale
      .where((row) => row.and(own))
      .where('queued_at', '<', began)
      .execute();

    const timestamp = now.toISOString();
    await enqueue(
      inside,
      webhook,
      [{ type, subject: type, key: began, timestamp, data, text }],
      now,
    );
  });
}
