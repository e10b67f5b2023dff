import { type Parsed, quoted } from './parsed.ts';
import { STATUSES } from './transfer-state.ts';

export const WEBHOOK_KINDS = ['standard', 'slack'] as const;
export type WebhookKind = (typeof WEBHOOK_KINDS)[number];

const EVENT_TYPES = [
  ...STATUSES.map((status) => `transfer.${status}` as const),
  'batch.planned',
  'batch.blocked',
  'batch.published',
  'batch.paused',
  'approval.requested',
  'approval.withdrawn',
  'approval.given',
  'approval.rejected',
  'alert.overdue',
  'alert.refundable',
  'alert.low_gas',
  'alert.node_down',
  'alert.approval_waiting',
  'alert.heartbeat',
] as const;
export type EventType = (typeof EVENT_TYPES)[number];

export const DEFAULT_EVENTS: Record<WebhookKind, string[]> = {
  standard: ['*'],
  slack: ['alert.*'],
};

/** A pattern is a type, a group such as `transfer.*`, or `*`. */
export function matches(patterns: readonly string[], type: EventType): boolean {
  return patterns.some((each) => each === type || each === '*' || each === groupOf(type));
}

function groupOf(type: EventType): string {
  return `${type.split('.')[0]}.*`;
}

/** `transfer` and `transfer.` are read as `transfer.*`. */
export function parseEvents(given: readonly string[]): Parsed<string[]> {
  const patterns = given.map((each) => each.trim().replace(/^([a-z]+)\.?$/, '$1.*'));
  const unknown = patterns.findIndex((each) => !EVENT_TYPES.some((type) => matches([each], type)));
  if (unknown < 0) return { value: [...new Set(patterns)] };

  return {
    error: `No event is named ${quoted(given[unknown] ?? '')}. Give a group such as transfer.*, or any of ${EVENT_TYPES.join(', ')}.`,
  };
}

export type WebhookView = {
  id: string;
  kind: WebhookKind;
  /** Without its path, query and password, which may be secret. */
  url: string;
  events: string[];
  createdAt: string;
  /** Why nothing is sent to it, if so. */
  disabled: string | null;
  /** Messages that it has yet to accept. */
  waiting: number;
  /** Those of them that were tried. */
  failing: number;
};

export type DeliveryView = {
  /** The `webhook-id` header. */
  id: string;
  type: string;
  /** The transfer, batch or alert. Messages about one subject are sent in order. */
  subject: string;
  queuedAt: string;
  attempts: number;
  triedAt: string | null;
  /** Of the last attempt: an HTTP status, or why there was none. */
  result: string | null;
  /** Null once it is delivered. */
  dueAt: string | null;
};
