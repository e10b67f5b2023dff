// A case in words: where the money is, what shows that, and what to tell the customer.
import { formatMoney } from '../../../shared/amount.ts';
import { isArrival, refundeesOf, type Stage, type Status } from '../../../shared/standing.ts';
import { isoTime, listed, properName, spokenTime } from '../../../shared/words.ts';
import { type Advice, type Case, money, stageNamed } from './case.ts';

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

const PROOFS = {
  unsent: 'no proof of a delivery has been sent',
  sent: 'a proof has been sent, and has not arrived',
  arrived: 'the proof has arrived',
  unanswerable: 'it gives no answer',
};

export function whereIs(facts: Case): string {
  const { plan, standing, escrow } = facts;
  const { books, stages, status } = standing;
  const arrival = stages.find(isArrival);
  const refund = stageNamed(facts, 'refunded');
  const holder = escrow
    ? `in the ${escrow.name} ${escrow.address} on ${plan.from.chain}`
    : `with the ${plan.rail} rail`;

  const payee =
    arrival?.name === 'fell_back' ? (plan.script?.fallback ?? 'the fallback') : plan.recipient;
  const places = [
    arrival &&
      `${formatMoney({ ...plan.to, amount: arrival.amount ?? plan.amount })} went to ${plan.found?.opaque ? 'the calls that it carried' : payee} on ${plan.to.chain}.`,
    refund &&
      `${money(facts, standing.refund?.amount ?? books.returned)} was refunded to ${listed(refundeesOf(plan, stages))} on ${refund.chain}.`,
    books.held > 0n && `${money(facts, books.held)} is ${holder}.`,
  ].filter(Boolean);

  if (places.length > 0) return places.join(' ');
  return books.left === 0n && status !== 'in_flight'
    ? `It is still with ${plan.account} on ${plan.from.chain}.`
    : `It has left ${plan.account}, and is not seen anywhere else.`;
}

export function evidenceOf(facts: Case): string[] {
  const { plan, standing, escrow, proof, service, unseen } = facts;

  return [
    ...standing.stages.flatMap((stage) => (stage.tx ? lineOf(facts, stage) : [])),
    escrow?.balance !== undefined &&
      `The ${escrow.name} ${escrow.address} holds ${money(facts, escrow.balance)}.`,
    proof && proverLine(proof),
    service && `${service.name} says “${service.word}”.`,
    facts.now !== null &&
      `The clock of ${plan.from.chain} reads ${spokenTime(isoTime(facts.now))}.`,
    unseen,
  ].filter((line) => typeof line === 'string');
}

function proverLine({ prover, kind, progress, sentIn }: NonNullable<Case['proof']>): string {
  const state =
    kind === 'Polymer' && progress === 'sent'
      ? "the delivery is announced, but nobody has brought Polymer's proof of that to the origin"
      : PROOFS[progress];
  return `Its prover is ${prover}${kind ? ` (${kind})` : ''}, and ${state}.${sentIn ? ` It set out in ${sentIn}.` : ''}`;
}

function lineOf({ plan }: Case, { name, at, chain, tx, block, amount }: Stage): string {
  const asset = chain === plan.from.chain ? plan.from : plan.to;
  const moved = amount === null ? '' : `, ${formatMoney({ ...asset, amount })}`;
  return `${properName(name).replace('_', ' ')} on ${chain}${moved}: ${tx}${block === null ? '' : ` in block ${block}`}, ${spokenTime(at)}.`;
}

/** It promises nothing that the chains do not show, and names no contract. */
export function replyTo(facts: Case, { told }: Advice): string {
  const { plan, standing, unseen } = facts;
  const transfer = `Your transfer of ${formatMoney({ ...plan.to, amount: plan.amount })}${plan.found?.opaque ? '' : ` to ${plan.recipient}`} on ${properName(plan.to.chain)}`;
  if (unseen && !standing.final)
    return `${transfer} could not be checked just now. We will look again shortly. Please do not send it again.`;

  const end = standing.stages.findLast(
    (stage) => stage.tx && (isArrival(stage) || stage.name === 'refunded'),
  );
  const { reclaim } = standing;
  const isOpen = ['sending', 'in_flight', 'attention'].includes(standing.status) && !end;

  return [
    `${transfer} ${told ?? TOLD[standing.status]}.`,
    end &&
      `The ${isArrival(end) ? 'delivery' : 'refund'} is transaction ${end.tx} on ${properName(end.chain ?? '')}, of ${spokenTime(end.at)}.`,
    reclaim?.state === 'later' && `It can be returned from ${spokenTime(isoTime(reclaim.from))}.`,
    facts.resentAs !== null && 'A new transfer takes its place, so please do not send it again.',
    isOpen && 'Please do not send it again meanwhile.',
  ]
    .filter(Boolean)
    .join(' ');
}
