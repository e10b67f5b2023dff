// What follows an endpoint's answer.
import type { WebhookKind } from '../../shared/webhooks.ts';
import { DAY_MS } from '../../shared/words.ts';
import type { Answer } from './post.ts';

/** The schedule that Standard Webhooks suggests. A message is never dropped: the last gap repeats. */
const GAPS_SECONDS = [5, 300, 1_800, ...[2, 5, 10, 14, 20, 24].map((hours) => hours * 3_600)];

const JITTER = 0.1;

const FINAL_STATUSES: Record<WebhookKind, number[]> = { standard: [410], slack: [403, 404, 410] };

export function isAccepted(answer: Answer): boolean {
  return 'status' in answer && answer.status >= 200 && answer.status < 300;
}

/** `attempts` counts the one that just failed. `random` is from 0 to 1. */
export function retryDelayMs(answer: Answer, attempts: number, now: Date, random: number): number {
  if ('isStopping' in answer) return 0;

  const gap = 1000 * (GAPS_SECONDS[attempts - 1] ?? DAY_MS / 1000) * (1 + JITTER * random);
  const header = ('status' in answer && answer.retryAfter) || '';
  const asked = /^\d+$/.test(header) ? 1000 * Number(header) : Date.parse(header) - now.getTime();
  return Math.max(gap, Math.min(asked || 0, DAY_MS));
}

/** `isSilent`: the endpoint has accepted no message at all since this one was queued. */
export function whyDisabled(
  kind: WebhookKind,
  answer: Answer,
  attempts: number,
  isSilent: boolean,
): string | null {
  if ('status' in answer && FINAL_STATUSES[kind].includes(answer.status))
    return `It answered HTTP ${answer.status}.`;
  return isSilent && attempts > GAPS_SECONDS.length
    ? 'It accepted nothing through every retry.'
    : null;
}
