// The one answer to "may I pay this again?", for the drawer, the diagnosis and the review.

import { describeDismissal } from '../../../shared/dismissal.ts';
import { isOurs, mayBePaidElsewhere } from '../../../shared/transfer-state.ts';
import type { ResendAdvice } from '../../../shared/views.ts';
import type { Transfer } from '../../journal/model/records.ts';

const GIVEN_UP = ['failed', 'refund_pending', 'refundable', 'refunded'];

export function canResend({ standing, successor, plan }: Transfer): boolean {
  return standing.undeliverable && successor === null && isResendable({ standing, plan });
}

/** Null if resending does not apply: it is paid, in flight, already resent, or not ours to pay. */
export function adviseResend(transfer: Transfer): ResendAdvice | null {
  const { standing, plan, successor, funding, dismissal } = transfer;
  const isAsked = standing.undeliverable || GIVEN_UP.includes(standing.status);
  if (!isAsked || successor !== null || funding === null || standing.resending) return null;
  if (!isResendable(transfer)) return null;

  if (!standing.undeliverable) {
    const reason =
      standing.status === 'refundable' || standing.status === 'refund_pending'
        ? 'It may still arrive, so do not pay it another way.'
        : standing.status === 'failed' && standing.final
          ? 'A solver could still deliver it, though it was never funded, so do not pay it another way. Resend it once its deadline has passed.'
          : 'That is not final yet, so do not pay it another way. Resend it once it is final.';
    return { verdict: 'wait', reason };
  }

  if (dismissal) {
    const reason = `${describeDismissal(dismissal)} It may have been settled elsewhere, so a resend has to overrule that.`;
    return { verdict: 'dismissed', reason };
  }
  if (plan.found) {
    const reason =
      'It can never be delivered. It was found on the chains, so this desk cannot tell whether it ' +
      'has been paid again since. Ask whoever sent it before you resend it.';
    return { verdict: 'unknown', reason };
  }
  if (standing.stages.some(({ name, to }) => name === 'refunded' && to)) {
    const reason =
      'Its refund was paid to another address. Resend it only if that did not settle what was owed.';
    return { verdict: 'unknown', reason };
  }
  if (mayBePaidElsewhere(standing)) {
    const reason =
      'Another wallet or home has used this account, and may have made this payment. Check that before you resend it.';
    return { verdict: 'unknown', reason };
  }
  return {
    verdict: 'safe',
    reason: 'It can never be delivered, so it is safe to resend if it is still owed.',
  };
}

function isResendable({ standing, plan }: Pick<Transfer, 'standing' | 'plan'>): boolean {
  return isOurs(standing) && !standing.paidByRefund && !plan.found?.opaque;
}
