// What an admin does with webhooks.
import { randomBytes } from 'node:crypto';
import type { Selectable } from 'kysely';
import { RefusedError } from '../../shared/errors.ts';
import { orRefuse, quoted } from '../../shared/parsed.ts';
import {
  DEFAULT_EVENTS,
  type DeliveryView,
  parseEvents,
  type WebhookKind,
  type WebhookView,
} from '../../shared/webhooks.ts';
import type { TeamDb, TeamTables } from '../team/tables.ts';
import { change, type Team } from '../team/team.ts';
import { parseWebhookUrl, redacted } from './address.ts';
import { endOfLog } from './cursor.ts';

export type Webhook = Selectable<TeamTables['webhooks']>;

type NewWebhook = { url: string; kind?: WebhookKind | undefined; events?: string[] | undefined };

/** It is sent what happens from now on. The secret cannot be read again, and Slack has no use for one. */
export async function addWebhook(
  team: Team,
  given: NewWebhook,
): Promise<{ id: string; secret: string | null }> {
  const url = orRefuse(parseWebhookUrl(given.url));
  const { kind = url.hostname === 'hooks.slack.com' ? 'slack' : 'standard' } = given;
  const webhook: Webhook = {
    id: `wh_${randomBytes(8).toString('hex')}`,
    kind,
    url: url.href,
    secret: `whsec_${randomBytes(32).toString('base64')}`,
    events: orRefuse(parseEvents(given.events ?? DEFAULT_EVENTS[kind])).join(','),
    created_at: team.now().toISOString(),
    disabled: null,
    cursor: JSON.stringify(await endOfLog(team.journal.db)),
    queued: 0,
    accepted_at: null,
  };

  return change(team, async (db) => {
    await db.insertInto('webhooks').values(webhook).execute();
    return {
      change: { area: 'webhooks', subject: webhook.id, before: null, after: described(webhook) },
      result: { id: webhook.id, secret: kind === 'slack' ? null : webhook.secret },
    };
  });
}

/** Its queue and its delivery log go with it. */
export function removeWebhook(team: Team, id: string): Promise<{ id: string }> {
  return change(team, async (db) => {
    const before = described(await requireWebhook(db, id));
    await db.deleteFrom('webhooks').where('id', '=', id).execute();
    return { change: { area: 'webhooks', subject: id, before, after: null }, result: { id } };
  });
}

/** Enables it if it was disabled, and makes all that has failed due now. */
export function retryWebhook(team: Team, id: string): Promise<{ id: string }> {
  return change(team, async (db) => {
    const { disabled } = await requireWebhook(db, id);
    await db.updateTable('webhooks').set({ disabled: null }).where('id', '=', id).execute();

    const now = team.now().toISOString();
    const later = db.updateTable('deliveries').where('webhook', '=', id).where('due_at', '>', now);
    await later.set({ due_at: now }).execute();

    const [before, after] = [{ disabled }, { disabled: null, retried: true }];
    return { change: { area: 'webhooks', subject: id, before, after }, result: { id } };
  });
}

export async function listWebhooks(db: TeamDb): Promise<WebhookView[]> {
  const webhooks = await db
    .selectFrom('webhooks')
    .selectAll()
    .select(({ selectFrom }) => {
      const waiting = selectFrom('deliveries')
        .select(({ fn }) => fn.countAll<number>().as('count'))
        .whereRef('webhook', '=', 'webhooks.id')
        .where('due_at', 'is not', null);
      return [waiting.as('waiting'), waiting.where('attempts', '>', 0).as('failing')];
    })
    .orderBy('created_at')
    .orderBy('id')
    .execute();

  return webhooks.map((webhook) => ({
    id: webhook.id,
    ...described(webhook),
    createdAt: webhook.created_at,
    disabled: webhook.disabled,
    waiting: webhook.waiting ?? 0,
    failing: webhook.failing ?? 0,
  }));
}

/** Newest first. With `failing`, only those that were tried and are not delivered. */
export async function listDeliveries(
  db: TeamDb,
  { id, limit, failing = false }: { id: string; limit: number; failing?: boolean | undefined },
): Promise<DeliveryView[]> {
  await requireWebhook(db, id);
  return db
    .selectFrom('deliveries')
    .select(['id', 'type', 'subject', 'queued_at as queuedAt', 'attempts'])
    .select(['tried_at as triedAt', 'result', 'due_at as dueAt'])
    .where('webhook', '=', id)
    .$if(failing, (query) => query.where('due_at', 'is not', null).where('attempts', '>', 0))
    .orderBy('position', 'desc')
    .limit(limit)
    .execute();
}

async function requireWebhook(db: TeamDb, id: string): Promise<Webhook> {
  const found = await db.selectFrom('webhooks').selectAll().where('id', '=', id).executeTakeFirst();
  if (!found) throw new RefusedError(`No webhook has the id ${quoted(id)}.`);
  return found;
}

function described({ kind, url, events }: Webhook): Pick<WebhookView, 'kind' | 'url' | 'events'> {
  return { kind, url: redacted(url), events: events.split(',') };
}
