// What to tell the customer. It promises nothing that the chains do not show, and names no contract.
import { formatMoney } from '../../../../shared/amount.ts';
import {
  type Holding,
  isPayment,
  isRefund,
  repeatsAmong,
  sentencesOf,
} from '../../../../shared/holdings.ts';
import {
  hashOf,
  isArrival,
  mayBePaidElsewhere,
  type Stage,
  type Status,
  type TransferState,
} from '../../../../shared/transfer-state.ts';
import { isoTime, properName, spokenTime } from '../../../../shared/words.ts';
import type { Advice } from '../../../rails/kit/diagnosis.ts';
import type { Case } from './case.ts';

const TOLD: Record<Status, string> = {
  planned: 'has not been sent yet',
  sending: 'is being sent, and is waiting for the network to take it',
  in_flight: 'is on its way',
  delivered: 'was delivered',
  refund_pending: 'could not be delivered. The money is safe, and is due back to the sender',
  refundable: 'could not be delivered. The money is safe, and can now be returned to the sender',
  refunded: 'could not be delivered, and was refunded',
  failed: 'did not go through. No money left the sending account, apart from any network fee',
  attention: 'did not go as planned. We are looking into it',
};

export function replyTo(facts: Case, { told }: Advice): string {
  const { plan, standing, unseen, successor, resendAdvice } = facts;
  // A found transfer with calls has only a contract as recipient, unless it was traced back to TON.
  const isAddressed = !plan.found?.opaque || plan.found.addressed || plan.arrivals !== undefined;
  const transfer = `Your transfer of ${formatMoney({ ...plan.to, amount: plan.amount })}${isAddressed ? ` to ${plan.recipient}` : ''} on ${properName(plan.to.chain)}`;
  if (unseen && !standing.final)
    return `${transfer} could not be checked just now. We will look again shortly. Please do not send it again.`;

  const end = standing.stages.findLast(
    (stage) => stage.tx && (isArrival(stage) || stage.name === 'refunded'),
  );
  const earlier =
    repeatsAmong(facts.holdings, standing.stages).length > 0
      ? standing.stages.filter((stage) => stage.tx && isArrival(stage) && stage !== end)
      : [];
  const cite = (what: string, stage: Stage): string =>
    `${what} is transaction ${hashOf(stage, [plan.from, plan.to])} on ${properName(stage.chain ?? '')}, of ${spokenTime(stage.at)}.`;

  const { reclaim } = standing;
  const hasRun = standing.status === 'delivered' && Boolean(plan.script?.steps.length);
  const isOpen =
    resendAdvice?.verdict === 'wait' ||
    (['sending', 'in_flight', 'attention'].includes(standing.status) && !end);

  return [
    `${transfer} ${told ?? (hasRun ? 'arrived, and its actions ran' : toldOf(standing))}.`,
    sentencesOf(
      surprisesIn(facts).map((each) => ({ ...each, chain: properName(each.chain) })),
      standing.stages,
    ),
    end && cite(isArrival(end) ? 'The delivery' : 'The refund', end),
    ...earlier.map((stage) => cite('An earlier delivery', stage)),
    reclaim?.state === 'later' && `It can be returned from ${spokenTime(isoTime(reclaim.from))}.`,
    successor && `A new transfer takes its place. That one ${toldOf(successor.standing)}.`,
    standing.status === 'refunded' && !standing.final && 'That is not final yet.',
    isOpen && 'Please do not send it again meanwhile.',
  ]
    .filter(Boolean)
    .join(' ');
}

/** Only final blocks show that it could not be delivered. */
function toldOf(standing: TransferState): string {
  const { status, undeliverable } = standing;
  if (mayBePaidElsewhere(standing))
    return 'did not go through as it was sent, but may have been paid in another transaction. We are checking that';

  const mayArrive = (status === 'refundable' || status === 'refund_pending') && !undeliverable;
  return mayArrive ? 'has not arrived yet, and may still do so' : TOLD[status];
}

/** Who got what, unless that is just the planned amount to the recipient, or a refund to the sender. */
function surprisesIn({ plan, holdings }: Case): Holding[] {
  const moved = holdings.filter(
    (holding) => holding.role !== 'contract' && (isPayment(holding) || isRefund(holding)),
  );
  const isExpected = ({ role, token, amount }: Holding): boolean =>
    role === 'returned' ||
    (role === 'recipient' && token === plan.to.token && amount >= plan.amount);

  const payments = moved.filter(isPayment);
  return moved.every(isExpected) && payments.length <= 1 ? [] : moved;
}
