// What a team keeps for other systems: webhooks, and the idempotency keys of /v1.
import type { ColumnDefinitionBuilder, CreateTableBuilder } from 'kysely';
import type { WebhookKind } from '../../shared/webhooks.ts';

export type WebhookTables = {
  webhooks: {
    id: string;
    kind: WebhookKind;
    url: string;
    secret: string;
    /** With commas between them. */
    events: string;
    created_at: string;
    disabled: string | null;
    /** How far into the event log its messages are queued. See webhooks/cursor.ts. */
    cursor: string;
    /** The last `position` that was given to a delivery. */
    queued: number;
    accepted_at: string | null;
  };
  /** Both the queue and the delivery log. `due_at` and `body` are null once it is delivered. */
  deliveries: {
    id: string;
    webhook: string;
    position: number;
    type: string;
    subject: string;
    body: string | null;
    queued_at: string;
    due_at: string | null;
    attempts: number;
    tried_at: string | null;
    result: string | null;
  };
  /** Conditions that a webhook was told of, and that still hold. */
  alerts: { webhook: string; type: string; subject: string };
  /** `digest` is the request's. `answer` is null until the request has been carried out. */
  idempotency_keys: {
    member: string;
    key: string;
    digest: string;
    created_at: string;
    answer: string | null;
  };
};

type Table = CreateTableBuilder<string, string>;

const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull();
const ofWebhook = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder =>
  column.notNull().references('webhooks.id').onDelete('cascade');

/** The unique constraints are there for their indexes. */
export const WEBHOOK_SCHEMA: Record<keyof WebhookTables, (table: Table) => Table> = {
  webhooks: (table) =>
    table
      .addColumn('id', 'text', (column) => column.primaryKey())
      .addColumn('kind', 'text', required)
      .addColumn('url', 'text', required)
      .addColumn('secret', 'text', required)
      .addColumn('events', 'text', required)
      .addColumn('created_at', 'text', required)
      .addColumn('disabled', 'text')
      .addColumn('cursor', 'text', required)
      .addColumn('queued', 'bigint', required)
      .addColumn('accepted_at', 'text'),

  deliveries: (table) =>
    table
      .addColumn('id', 'text', (column) => column.primaryKey())
      .addColumn('webhook', 'text', ofWebhook)
      .addColumn('position', 'bigint', required)
      .addColumn('type', 'text', required)
      .addColumn('subject', 'text', required)
      .addColumn('body', 'text')
      .addColumn('queued_at', 'text', required)
      .addColumn('due_at', 'text')
      .addColumn('attempts', 'integer', required)
      .addColumn('tried_at', 'text')
      .addColumn('result', 'text')
      .addUniqueConstraint('deliveries_in_order', ['webhook', 'position'])
      .addUniqueConstraint('deliveries_by_subject', ['webhook', 'subject', 'position'])
      .addUniqueConstraint('deliveries_due', ['webhook', 'due_at', 'position']),

  alerts: (table) =>
    table
      .addColumn('webhook', 'text', ofWebhook)
      .addColumn('type', 'text', required)
      .addColumn('subject', 'text', required)
      .addPrimaryKeyConstraint('alerts_once', ['webhook', 'type', 'subject']),

  idempotency_keys: (table) =>
    table
      .addColumn('member', 'text', required)
      .addColumn('key', 'text', required)
      .addColumn('digest', 'text', required)
      .addColumn('created_at', 'text', required)
      .addColumn('answer', 'text')
      .addPrimaryKeyConstraint('idempotency_keys_once', ['member', 'key'])
      .addUniqueConstraint('idempotency_keys_by_age', ['created_at', 'member', 'key']),
};
