import { formatMoney, smaller, sum } from '../../../shared/amount.ts';
import {
  type Books,
  isArrival,
  isOurs,
  type Reclaim,
  refundeesOf,
  type Stage,
  type Standing,
  totalAt,
} from '../../../shared/standing.ts';
import { familyOf, type Plan, principalOf } from '../../../shared/transfer.ts';
import { isoTime, listed, properName, spokenTime } from '../../../shared/words.ts';
import type { Outcome } from '../../journal/records.ts';
import { type Place, stageAt } from '../../rails/evidence.ts';
import type { End, Escrow, Observation, Passage } from '../../rails/rail.ts';
import { booksOf, refundedOf } from './books.ts';
import { inOrder } from './stage-order.ts';

type Moment = { number: number; time: number };
type Clock = { head: Moment; final: Moment };

/** All that is known of a transfer whose nonce has been used. */
export type Evidence = Observation & {
  plan: Plan;
  /** The desk's own stages: planned and signed. */
  earlier: readonly Stage[];
  funding: Outcome;
  /** A refund is signed, and in no block yet. */
  reclaiming: boolean;
  origin: Clock;
  destination: Clock;
};

type Facts = Evidence & { books: Books; delivery: Stage | undefined };

type Verdict = Pick<Standing, 'status' | 'summary'> &
  Partial<Pick<Standing, 'final' | 'undeliverable' | 'reclaim' | 'awaitsDesk' | 'paidByRefund'>> & {
    stage?: Stage;
  };

/** A proof follows its delivery, so a destination this far past the proof should show one. */
const CLOCK_SKEW_SECONDS = 60;

/** A passage with no deadline takes minutes, so one that takes longer is for a person to look at. */
const PASSAGE_SECONDS = 3_600;

/** The one place where observations become a status. It reads no clock but the chains'. */
export function judge(evidence: Evidence): Standing {
  const { plan, funding, escrow, passage, operation } = evidence;
  const delivery = evidence.stages.find(isArrival);
  const books = booksOf(plan, evidence, delivery !== undefined);

  const { stage, ...verdict } = verdictOn({ ...evidence, books, delivery });
  const { final = false, undeliverable = false, reclaim = null } = verdict;

  const stages = inOrder(plan, [...evidence.stages, ...(stage ? [stage] : [])]);
  const refund = stages.findLast(({ name }) => name === 'refunded');

  const over =
    final &&
    (undeliverable || delivery !== undefined) &&
    (escrow?.balance ?? 0n) === 0n &&
    (passage?.closed ?? true) &&
    stages.every((each) => isFinal(each, evidence));

  return {
    ...verdict,
    final,
    watched: !over,
    stages: [...evidence.earlier, ...stages],
    originTx: funding.result === 'lapsed' ? null : funding.hash,
    refund: refund?.tx ? { amount: refundedOf(plan, stages), tx: refund.tx } : null,
    reclaim,
    books,
    ...(operation && { operation }),
    undeliverable,
  };
}

function verdictOn(facts: Facts): Verdict {
  const { delivery, escrow, books, funding } = facts;
  const conflict = funding.difference ?? facts.conflict;

  if (conflict) return { status: 'attention', summary: conflict };
  if (delivery && facts.passage && totalAt(facts.stages, 'refunded') > 0n) {
    return {
      status: 'attention',
      summary: 'It was delivered, and its money was returned as well.',
    };
  }
  if (delivery && facts.excess)
    return { ...delivered(facts, delivery), status: 'attention', summary: facts.excess };
  if (delivery) return delivered(facts, delivery);
  if (facts.passage) return inPassage(facts, facts.passage);
  if (escrow?.locked && books.held > 0n) return { status: 'attention', summary: escrow.locked };
  if (escrow && isShort(facts, escrow)) return shortOfItsReward(facts, escrow);
  if (!escrow || books.left + books.added === 0n) return failed(facts);
  if (escrow.proven || totalAt(facts.stages, 'withdrawn') > 0n) return claimedUnseen(facts);
  return books.returned > 0n ? refunded(facts, escrow) : escrowed(facts, escrow);
}

function delivered(facts: Facts, delivery: Stage): Verdict {
  const { plan, escrow, books, funding, stages } = facts;
  const withdrawn = totalAt(stages, 'withdrawn') > 0n;
  const paid = arrivalIn(plan, delivery);

  const verdict = {
    status: delivery.name === 'fell_back' ? 'attention' : 'delivered',
    final: funding.final && isFinal(delivery, facts),
  } as const;
  if (funding.result !== 'succeeded' && books.added === 0n) {
    const summary = `${paid} Nothing was paid for it on ${plan.from.chain}, so whoever delivered it is out of pocket.`;
    return { ...verdict, summary, stage: failureStage(facts, funding.result) };
  }
  if (!escrow) return { ...verdict, summary: paid };

  if (!withdrawn && books.returned > 0n) {
    const summary = `${paid} The escrow was refunded too, so the solver who paid is out of pocket.`;
    return { ...verdict, summary };
  }
  if (!withdrawn) {
    const waits = escrow.proven
      ? 'collect its reward'
      : 'prove it; the escrow is owed to the solver';
    return { ...verdict, summary: `${paid} The solver has yet to ${waits}.` };
  }
  if (books.held === 0n) return { ...verdict, summary: paid };

  const summary = `${paid} A surplus of ${held(facts)} is left in escrow, and can be reclaimed.`;
  return { ...verdict, summary, reclaim: reclaimNow(facts, secondsOf(delivery)) };
}

function arrivalIn(
  { to, amount, script, recipient, found }: Plan,
  { name, amount: paid, moves = [], reason, received: onTon }: Stage,
): string {
  const plain = formatMoney({ ...to, amount: paid ?? amount });
  if (onTon) return `The recipient has ${listed(onTon.map(formatMoney))} on ${to.chain}.`;
  if (found?.opaque && name === 'fell_back')
    return `${plain} reached ${to.chain}, but the calls that it carried failed.`;
  if (found?.opaque) return `${plain} reached ${to.chain}, and the calls that it carried ran.`;
  if (!script) return `The recipient has ${plain} on ${to.chain}.`;
  if (name === 'fell_back') {
    return `The actions did not run: ${reason}. The plain ${plain} went to the fallback, ${script.fallback}, on ${to.chain}.`;
  }

  const received = script.tokens.flatMap((token) => {
    const total = sum(
      moves.map((move) =>
        move.token === token.address && move.to === recipient ? move.amount : 0n,
      ),
    );
    return total > 0n ? formatMoney({ ...token, amount: total }) : [];
  });
  return `The actions ran with ${plain} on ${to.chain}${received.length > 0 ? `, and the recipient has ${listed(received)}` : ''}.`;
}

function failed(facts: Facts): Verdict {
  const { funding, escrow } = facts;
  if (funding.result === 'succeeded') {
    return { status: 'attention', summary: 'The transaction succeeded, but moved no money.' };
  }

  const what = {
    reverted: 'The transaction reverted',
    cancelled: 'It was cancelled before it reached a block',
    displaced: 'Another transaction of this account took its nonce',
    lapsed: 'It was not executed in time, and no longer can be',
  }[funding.result];

  return {
    status: 'failed',
    summary: `${what}, so nothing ${funding.result === 'lapsed' ? '' : 'but gas '}left the account.`,
    stage: failureStage(facts, funding.result),
    final: funding.final,
    // The destination knows nothing of the origin, and fulfils even what was never funded.
    undeliverable: funding.final && (!escrow || closedForGood(facts, escrow)),
  };
}

function failureStage(facts: Facts, result: Exclude<Outcome['result'], 'succeeded'>): Stage {
  const stage = stageAt(result, facts.plan.from.chain, placeOf(facts));
  return result === 'lapsed' ? { ...stage, tx: null, block: null } : stage;
}

/** Only one that was found can be: the desk funds in full or not at all. */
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

function placeOf({ plan, funding }: Facts): Place {
  return { ...funding, tx: funding.hash, ...(familyOf(plan.from) === 'ton' && { block: null }) };
}

/** Money that the rail carries, and brings back, by itself. */
function inPassage(facts: Facts, passage: Passage): Verdict {
  const { plan, books, funding, stages } = facts;
  const { state, words, closed, dueBy = funding.time + PASSAGE_SECONDS } = passage;

  const final = closed && funding.final && stages.every((stage) => isFinal(stage, facts));
  const undeliverable = final || (funding.final && passage.undeliverable === true);
  const over = { final, undeliverable };

  const passedOn = stages.find(
    ({ name, to }) => name === 'refunded' && to && to === plan.recipient,
  );
  if (passedOn) return { ...refundedToRecipient(plan, words, passedOn.amount ?? 0n), ...over };

  if (books.returned > 0n) {
    const elsewhere = stages.find(
      ({ name, chain }) => name === 'refunded' && chain !== plan.from.chain,
    );
    const back = elsewhere
      ? `${formatMoney({ ...plan.to, amount: elsewhere.amount ?? 0n })} was returned to the account's address on ${plan.to.chain}.`
      : `${formatMoney({ ...plan.from, amount: books.returned })} is back in the account on ${plan.from.chain}.`;
    return {
      status: 'refunded',
      summary: `${words} ${back}${final ? '' : ' That is not yet final.'}`,
      ...over,
    };
  }
  if (passage.heldAt) return recoverable(facts, words, passage.heldAt);
  if (state !== 'stopped' && facts.origin.head.time > dueBy) {
    return {
      status: 'attention',
      summary: `${words} It was due by ${spokenTime(isoTime(dueBy))}, and ${held(facts)} has neither arrived nor come back.`,
      undeliverable,
    };
  }
  if (state === 'moving') {
    return { status: 'in_flight', summary: words, ...(passage.awaitsDesk && { awaitsDesk: true }) };
  }

  if (books.left === 0n) {
    const stage = stageAt('reverted', plan.from.chain, placeOf(facts));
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
      summary: `${words} ${held(facts)} has neither arrived nor come back.`,
    };

  const reclaim = {
    state: 'returning',
    amount: books.held,
    from: passage.dueBy ?? funding.time,
    byRail: true,
  } as const;
  return {
    status: 'refund_pending',
    summary: `${words} ${held(facts)} is on its way back to the account${passage.mayPayRecipient ? `, or to the recipient on ${plan.to.chain}` : ''}.`,
    reclaim,
    undeliverable,
  };
}

/** The recipient has money from it, so it is never sent again, even where that is too little. */
function refundedToRecipient({ to, amount, script }: Plan, words: string, paid: bigint): Verdict {
  const faults = [
    script && 'Its actions did not run.',
    paid < amount &&
      `That is ${formatMoney({ ...to, amount: amount - paid })} less than planned. Pay the rest as a new transfer.`,
  ].filter(Boolean);
  const where = `Its refund of ${formatMoney({ ...to, amount: paid })} went to the recipient on ${to.chain}, and not to the account.`;

  return {
    status: faults.length > 0 ? 'attention' : 'refunded',
    summary: [words, where, ...faults].join(' '),
    paidByRefund: true,
  };
}

/** It could yet be delivered. That and its recovery spend the same money, so only one can happen. */
function recoverable(facts: Facts, words: string, end: End): Verdict {
  const { plan, books, funding, reclaiming } = facts;
  // What has crossed has paid its fee.
  const amount = end === 'origin' ? books.held : smaller(books.held, principalOf(plan));
  const { chain } = end === 'origin' ? plan.from : plan.to;
  const next = reclaiming ? 'its refund is waiting for a block' : 'can be reclaimed there now';

  return {
    status: reclaiming ? 'refund_pending' : 'refundable',
    summary: `${words} The money is in the intent's address on ${chain}, and ${next}.`,
    reclaim: { ...reclaimNow(facts, funding.time), amount, end },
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
  const returned = formatMoney({ ...plan.from, amount: books.returned });
  const back =
    stages.some(({ to }) => to) || (plan.found && !isOurs({ stages: facts.earlier }))
      ? `${returned} was refunded to ${listed(refundeesOf(plan, stages))} on ${plan.from.chain}.`
      : `${returned} is back in the account on ${plan.from.chain}.`;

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

function expiry({ plan, destination }: Facts, { deliverBy }: Escrow): Stage | undefined {
  if (destination.head.time <= deliverBy) return undefined;

  const at = isoTime(deliverBy);
  return { name: 'expired', at, chain: plan.to.chain, tx: null, block: null, amount: null };
}

/** No delivery was seen, and no reorg can make room for one any more. */
function closedForGood({ destination }: Facts, { deliverBy }: Escrow): boolean {
  return destination.final.time > deliverBy;
}

function reclaimNow({ reclaiming, books }: Facts, from: number): Reclaim {
  return { state: reclaiming ? 'returning' : 'now', amount: books.held, from };
}

function isFinal({ chain, block }: Stage, { plan, origin, destination }: Evidence): boolean {
  return block === null || block <= (chain === plan.from.chain ? origin : destination).final.number;
}

function held({ plan, books }: Facts): string {
  return formatMoney({ ...plan.from, amount: books.held });
}

function secondsOf({ at }: Stage): number {
  return Date.parse(at) / 1000;
}
