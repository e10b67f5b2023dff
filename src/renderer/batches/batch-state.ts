import { type BatchState, type RowOutcome, STATE_LABELS } from '../../shared/batch-figures.ts';
import { STATUSES, type Status } from '../../shared/transfer-state.ts';
import type { BatchView } from '../../shared/views.ts';
import { type Badge, STATUS_BADGES } from '../format/statuses.ts';
import type { Tone } from '../theme/tone.ts';

const TONES: Record<BatchState, Tone> = {
  attention: 'bad',
  blocked: 'bad',
  review: 'warn',
  submitted: 'active',
  rejected: 'bad',
  cancelling: 'warn',
  paused: 'warn',
  held: 'warn',
  resending: 'active',
  refundable: 'warn',
  sending: 'active',
  in_flight: 'active',
  refund_pending: 'warn',
  dated: 'active',
  discarded: 'neutral',
  undelivered: 'neutral',
  partial: 'neutral',
  paid: 'good',
  delivered: 'good',
};

/**
 * Counts the batch's own transfers with any of these statuses. By default it counts all of them.
 */
export function countOf({ counts }: BatchView, statuses: readonly Status[] = STATUSES): number {
  return statuses.reduce((count, status) => count + (counts[status] ?? 0), 0);
}

export function awaitsApproval(batch: BatchView): boolean {
  return batch.approval === 'draft' && countOf(batch, ['planned']) > 0;
}

export function badgeOf({ figures: { state } }: BatchView): Badge {
  return { label: STATE_LABELS[state], tone: TONES[state] };
}

export function toneOf(outcome: RowOutcome): Tone {
  if (outcome === 'paid_by_refund') return 'good';
  return outcome === 'discarded' || outcome === 'replanned'
    ? 'neutral'
    : STATUS_BADGES[outcome].tone;
}
