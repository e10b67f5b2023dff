// The status of a transfer whose money is in an escrow on the origin, or left it with no delivery.

import { formatMoney } from '../../../../shared/amount.ts';
import { totalAt } from '../../../../shared/transfer-state.ts';
import { isoTime, properName, spokenTime } from '../../../../shared/words.ts';
import type { Escrow } from '../../../rails/kit/observation.ts';
import {
  closedForGood,
  expiry,
  type Facts,
  held,
  isFinal,
  reclaimNow,
  refundsIn,
  secondsOf,
  type Verdict,
} from './facts.ts';
import { failed } from './failed.ts';

/** A proof follows its delivery, so a destination this far past the proof should show one. */
const CLOCK_SKEW_SECONDS = 60;

export function inEscrow(facts: Facts, escrow: Escrow): Verdict {
  const { books, stages } = facts;

  if (escrow.locked && books.held > 0n) return { status: 'attention', summary: escrow.locked };
  if (isShort(facts, escrow)) return shortOfItsReward(facts, escrow);
  if (books.left + books.added === 0n) return failed(facts);
  if (escrow.proven || totalAt(stages, 'withdrawn') > 0n) return claimedUnseen(facts);
  return totalAt(stages, 'refunded') > 0n ? refunded(facts, escrow) : escrowed(facts, escrow);
}

/** Only a found transfer can be underfunded: the desk funds in full or not at all. */
function isShort(facts: Facts, escrow: Escrow): boolean {
  const { left, added } = facts.books;
  const open = facts.destination.head.time <= escrow.deliverBy;
  return (
    facts.plan.found !== undefined &&
    left + added < facts.plan.spend &&
    (open || left + added === 0n)
  );
}

function shortOfItsReward(facts: Facts, escrow: Escrow): Verdict {
  const stage = expiry(facts, escrow);
  if (!stage) {
    const reward = formatMoney({ ...facts.plan.from, amount: facts.plan.spend });
    return {
      status: 'attention',
      summary: `Its escrow holds ${held(facts)} of the ${reward} that it promises, so no solver will deliver it.`,
    };
  }

  const over = facts.funding.final && closedForGood(facts, escrow);
  return {
    status: 'failed',
    summary: 'It was published and never funded, and has expired.',
    stage,
    final: over,
    undeliverable: over,
  };
}

function claimedUnseen({ plan, stages, destination, escrow }: Facts): Verdict {
  const claim = stages.find(({ name }) => name === 'proven' || name === 'withdrawn');
  const due = claim ? secondsOf(claim) + CLOCK_SKEW_SECONDS : (escrow?.deliverBy ?? 0);
  const seen = `${properName(plan.from.chain)} has a proof of delivery, but ${plan.to.chain} shows none`;

  return destination.head.time > due
    ? { status: 'attention', summary: `${seen}. The reward is no longer the account's to reclaim.` }
    : { status: 'in_flight', summary: `${seen} yet.` };
}

function refunded(facts: Facts, escrow: Escrow): Verdict {
  const { plan, books, stages } = facts;
  const undeliverable = closedForGood(facts, escrow);
  const back = refundsIn(facts);

  return {
    status: 'refunded',
    summary: books.held > 0n ? `${back} A further ${held(facts)} can be reclaimed.` : back,
    stage: expiry(facts, escrow),
    final: undeliverable && stages.every((stage) => isFinal(stage, facts)),
    undeliverable,
    reclaim: books.held > 0n ? reclaimNow(facts, escrow.reclaimFrom) : null,
    ...(stages.some(({ to }) => to === plan.recipient) && { paidByRefund: true }),
  };
}

function escrowed(facts: Facts, escrow: Escrow): Verdict {
  const { plan, books, origin, reclaiming } = facts;
  const where = `${held(facts)} is in escrow on ${plan.from.chain}`;

  const stage = expiry(facts, escrow);
  if (!stage) {
    const until = spokenTime(isoTime(escrow.deliverBy));
    return { status: 'in_flight', summary: `${where}. A solver may deliver it until ${until}.` };
  }

  const undeliverable = closedForGood(facts, escrow);
  const verdict = (status: Verdict['status'], next: string): Verdict => ({
    status,
    summary: `No solver delivered it in time. ${where}, ${next}.`,
    stage,
    undeliverable,
    reclaim: reclaimNow(facts, escrow.reclaimFrom),
  });

  if (reclaiming)
    return verdict(
      'refund_pending',
      `and its refund is waiting for ${plan.gatherSeconds ? 'the Safe' : 'a block'}`,
    );
  if (undeliverable && origin.head.time >= escrow.reclaimFrom) {
    return verdict('refundable', 'and can be reclaimed now');
  }

  const when =
    origin.head.time < escrow.reclaimFrom
      ? `from ${spokenTime(isoTime(escrow.reclaimFrom))}`
      : `once a final block on ${plan.to.chain} is past the deadline`;
  // Before the deadline is final, a reorg could put a delivery where the cancellation was.
  const early = undeliverable ? escrow.early : undefined;
  const sooner = {
    possible: ', or sooner if its intent is cancelled',
    begun: `, or once the proof of its cancellation reaches ${plan.from.chain}`,
  };
  return {
    ...verdict('refund_pending', `and can be reclaimed ${when}${early ? sooner[early] : ''}`),
    reclaim: {
      state: 'later',
      amount: books.held,
      from: escrow.reclaimFrom,
      ...(early && { early }),
    },
  };
}
