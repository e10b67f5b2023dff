import { formatMoney, smaller } from '../../../../shared/amount.ts';
import { type Plan, principalOf } from '../../../../shared/transfer.ts';
import { isoTime, spokenTime } from '../../../../shared/words.ts';
import type { BridgeState, End } from '../../../rails/kit/observation.ts';
import {
  type Facts,
  failureStage,
  held,
  isFinal,
  reclaimNow,
  refundsIn,
  type Verdict,
} from './facts.ts';

/** A bridge with no deadline takes minutes, so a transfer that takes longer needs attention. */
const BRIDGE_SECONDS = 3_600;

export function onBridge(facts: Facts, bridge: BridgeState): Verdict {
  const { plan, books, funding, stages } = facts;
  const { state, words, closed, dueBy = funding.time + BRIDGE_SECONDS } = bridge;

  const final = closed && funding.final && stages.every((stage) => isFinal(stage, facts));
  const undeliverable = final || (funding.final && bridge.undeliverable === true);
  const over = { final, undeliverable };
  const missing = bridge.isOneWay ? 'has not arrived' : 'has neither arrived nor come back';

  const passedOn = facts.holdings.find(({ role }) => role === 'refunded_to_recipient');
  if (passedOn) return { ...refundedToRecipient(plan, words, passedOn.amount), ...over };

  if (books.returned > 0n) {
    return {
      status: 'refunded',
      summary: `${words} ${refundsIn(facts)}${final ? '' : ' That is not yet final.'}`,
      ...over,
    };
  }
  if (bridge.heldAt) return recoverable(facts, words, bridge.heldAt);
  if (state !== 'stopped' && facts.origin.head.time > dueBy) {
    return {
      status: 'attention',
      summary: `${words} It was due by ${spokenTime(isoTime(dueBy))}, and ${held(facts)} ${missing}.`,
      undeliverable,
    };
  }
  if (state === 'moving') {
    return { status: 'in_flight', summary: words, ...(bridge.awaitsDesk && { awaitsDesk: true }) };
  }

  if (books.left === 0n) {
    const stage = failureStage(facts, funding.result === 'succeeded' ? 'reverted' : funding.result);
    return {
      status: 'failed',
      summary: `${words} Nothing but gas left the account.`,
      stage,
      ...over,
    };
  }
  if (state === 'stopped')
    return {
      status: 'attention',
      summary: `${words} ${held(facts)} ${missing}.`,
    };

  const reclaim = {
    state: 'returning',
    amount: books.held,
    from: bridge.dueBy ?? funding.time,
    byRail: true,
  } as const;
  return {
    status: 'refund_pending',
    summary: `${words} ${held(facts)} is on its way back to the account${bridge.mayPayRecipient ? `, or to the recipient on ${plan.to.chain}` : ''}.`,
    reclaim,
    undeliverable,
  };
}

/**
 * The recipient has received money, so the transfer is never resent, even if that was too little.
 */
function refundedToRecipient({ to, amount, script }: Plan, words: string, paid: bigint): Verdict {
  const errors = [
    script && 'Its actions did not run.',
    paid < amount && `That is ${formatMoney({ ...to, amount: amount - paid })} less than planned.`,
  ].filter(Boolean);
  const where = `Its refund of ${formatMoney({ ...to, amount: paid })} went to the recipient on ${to.chain}, and not to the account.`;

  return {
    status: errors.length > 0 ? 'attention' : 'refunded',
    summary: [words, where, ...errors].join(' '),
    paidByRefund: true,
  };
}

/**
 * It could still be delivered. Delivery and recovery spend the same money, so only one can happen.
 */
function recoverable(facts: Facts, words: string, end: End): Verdict {
  const { plan, books, funding, reclaiming } = facts;
  // Money that has reached the destination has already paid the rail's fee.
  const amount = end === 'origin' ? books.held : smaller(books.held, principalOf(plan));
  const { chain } = end === 'origin' ? plan.from : plan.to;
  const next = reclaiming ? 'its refund is waiting for a block' : 'can be reclaimed there now';

  return {
    status: reclaiming ? 'refund_pending' : 'refundable',
    summary: `${words} The money is in the intent's address on ${chain}, and ${next}. Until it is back, it may still be delivered.`,
    reclaim: { ...reclaimNow(facts, funding.time), amount, end },
  };
}
