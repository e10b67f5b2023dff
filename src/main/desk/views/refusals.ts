import { spokenWait } from '../../../shared/parts.ts';
import { isOurs } from '../../../shared/transfer-state.ts';
import type { Transfer } from '../../journal/model/records.ts';
import { displayOf } from '../../rails/definitions.ts';
import { railOf } from '../../rails/registry.ts';

/** Null where money can be reclaimed now. `unseen` is why the last look-up failed, if it did. */
export function whyNoRefund(
  { standing, plan }: Pick<Transfer, 'standing' | 'plan'>,
  unseen: string | undefined,
): string | null {
  const { status, summary, reclaim } = standing;

  if (unseen) return lookUpFailed(unseen);
  if (reclaim?.state === 'now') return null;
  if (standing.books.held > 0n && railOf(plan).terms(plan).noRefund)
    return `${displayOf(plan.rail).title} has no refunds, so it can only be delivered. ${summary}`;
  if (reclaim?.state === 'returning') return 'Its refund is already on its way.';

  switch (status) {
    case 'planned':
    case 'sending':
    case 'failed':
      return `There is nothing to refund. ${summary}`;
    case 'in_flight':
      return `It may still be delivered, so it cannot be refunded yet. ${summary}`;
    case 'delivered':
      return `It was delivered, so a refund would take a solver's money, if any is left. ${summary}`;
    case 'refund_pending':
    case 'refundable':
      return `It cannot be refunded yet. ${summary}`;
    case 'refunded':
      return `It is already refunded. ${summary}`;
    case 'attention':
      return `It needs a person's attention first. ${summary}`;
  }
}

/** Null where final blocks show that the recipient was not paid, and never can be. */
export function whyNoResend(transfer: Transfer, unseen: string | undefined): string | null {
  const { standing, plan, funding } = transfer;
  const { status, summary, undeliverable } = standing;

  if (unseen) return lookUpFailed(unseen);
  if (!isOurs(standing) && plan.found)
    return 'Somebody else sent it, so it is not for this desk to pay.';
  if (plan.found?.opaque)
    return 'It was found with calls that cannot be rebuilt. Pay it from its file.';
  if (standing.paidByRefund)
    return `Its refund went to its recipient, so sending it again would pay twice. ${summary}`;
  if (undeliverable) return null;

  switch (status) {
    case 'planned':
      return `It has not been sent. ${transfer.awaits ? spokenWait(transfer.awaits) : `Publish batch ${transfer.batch}.`}`;
    case 'sending':
    case 'in_flight':
      return `It may still be delivered, so sending it again could pay twice. ${summary}`;
    case 'delivered':
      return `It was delivered, so sending it again would pay twice. ${summary}`;
    case 'attention':
      return `It needs a person's attention first. ${summary}`;
    case 'failed':
    case 'refund_pending':
    case 'refundable':
    case 'refunded':
      if (funding === null) return 'It was discarded. Import its file again to pay it.';
      if (standing.operation)
        return `${displayOf(plan.rail).title}'s sequencer has not called it final, and until then even a rollback can be followed by its execution.`;
      if (status === 'refundable') {
        return 'Until its money is back it can be delivered, so sending it again could pay twice. Refund it first.';
      }
      if (status === 'refund_pending' && standing.reclaim?.state === 'returning') {
        return `Nothing final shows yet that it can never be delivered. Wait for its refund. ${summary}`;
      }
      return (
        `No final block on ${plan.to.chain} shows yet that it can never be delivered, ` +
        'so sending it again could pay twice. Try again later.'
      );
  }
}

function lookUpFailed(why: string): string {
  return `Its state could not be read, so nothing is assumed. ${why}`;
}
