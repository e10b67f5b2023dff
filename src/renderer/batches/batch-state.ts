import { STATUSES, type Status } from '../../shared/standing.ts';
import type { BatchView } from '../../shared/views.ts';
import { DISCARDED_LOOK, type Look } from '../format/statuses.ts';

/** The journal counts them as failed, but leaves them out of what the batch pays. */
export function discardedOf({ counts, payouts }: BatchView): number {
  const all = Object.values(counts).reduce((total, count) => total + count, 0);
  return payouts.reduce((rest, { transfers }) => rest - transfers, all);
}

/** How many of a batch's transfers have any of these statuses. Discarded ones have none. */
export function countOf(batch: BatchView, statuses: readonly Status[] = STATUSES): number {
  const total = statuses.reduce((count, status) => count + (batch.counts[status] ?? 0), 0);
  return statuses.includes('failed') ? total - discardedOf(batch) : total;
}

export function awaitsApproval(batch: BatchView): boolean {
  return batch.approval === 'draft' && countOf(batch, ['planned']) > 0;
}

/** A batch in a word. What needs a person comes before what is merely under way. */
export function lookOf(batch: BatchView): Look {
  const has = (...statuses: Status[]): boolean => countOf(batch, statuses) > 0;

  if (has('attention')) return { label: 'Needs attention', tone: 'bad' };
  if (awaitsApproval(batch)) {
    const blocked = batch.review.errors.length > 0;
    return blocked ? { label: 'Has errors', tone: 'bad' } : { label: 'To review', tone: 'warn' };
  }
  if (batch.approval === 'paused' && has('planned', 'sending')) {
    return { label: 'Paused', tone: 'warn' };
  }
  if (batch.held.length > 0) return { label: 'Held', tone: 'warn' };
  if (batch.resending > 0) return { label: 'To be sent again', tone: 'active' };
  if (has('refundable')) return { label: 'Refund due', tone: 'warn' };
  if (has('planned', 'sending')) return { label: 'Sending', tone: 'active' };
  if (has('in_flight')) return { label: 'In flight', tone: 'active' };
  if (has('refund_pending')) return { label: 'Refund pending', tone: 'warn' };
  if (batch.payouts.length === 0) return DISCARDED_LOOK;
  if (!has('delivered')) return { label: 'Not delivered', tone: 'neutral' };
  if (has('failed', 'refunded') || wasCutShort(batch))
    return { label: 'Partly delivered', tone: 'neutral' };
  return { label: 'Delivered', tone: 'good' };
}

/** What was taken out of a composed batch before its approval was never meant to be paid. */
function wasCutShort(batch: BatchView): boolean {
  if (batch.source === 'composed') return countOf(batch) < batch.review.transfers;
  return discardedOf(batch) > 0;
}
