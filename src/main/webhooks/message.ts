import { formatMoney } from '../../shared/amount.ts';
import { jsonOf } from '../../shared/json.ts';
import { visible } from '../../shared/parsed.ts';
import type { TransferView } from '../../shared/views.ts';
import { type EventType, matches, type WebhookKind } from '../../shared/webhooks.ts';
import type { Webhook } from './endpoints.ts';

export type Message = {
  type: EventType;
  /** Messages about one subject are delivered in order. */
  subject: string;
  /** Tells it from others of its type and subject. Queued twice with one key, it is sent once. */
  key: string;
  timestamp: string;
  data: object;
  /** For Slack. */
  text: string;
};

/** Several lines share a post, and Slack cuts one at 40,000 characters. */
const LONGEST_LINE = 1_000;

export function wants({ events }: Webhook, type: EventType): boolean {
  return matches(events.split(','), type);
}

/** What is stored, so that every attempt sends the same bytes. For Slack it is one line of a post. */
export function bodyOf(kind: WebhookKind, { type, timestamp, data, text }: Message): string {
  if (kind === 'standard') return jsonOf({ type, timestamp, data });

  // Unescaped, a payee's name could forge a link, or call the whole channel.
  return [...visible(text.replace(/\s+/g, ' '))]
    .slice(0, LONGEST_LINE)
    .join('')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');
}

/** `names` is the address book, by address. */
export function spokenTransfer(transfer: TransferView, names: ReadonlyMap<string, string>): string {
  const { id, reference, recipient, chain } = transfer;
  const payee = names.get(recipient) ?? recipient;
  return `${formatMoney(transfer)} to ${payee} on ${chain} (${reference ?? id})`;
}
