// Describes a case: where the money is, and the evidence for that.

import { formatMoney } from '../../../../shared/amount.ts';
import { describeDismissal } from '../../../../shared/dismissal.ts';
import { sentencesOf } from '../../../../shared/holdings.ts';
import { hashOf, type Stage } from '../../../../shared/transfer-state.ts';
import { isoTime, properName, spokenTime } from '../../../../shared/words.ts';
import { displayOf } from '../../../rails/definitions.ts';
import { type Case, money } from './case.ts';

const PROOFS = {
  unsent: 'no proof of a delivery has been sent',
  sent: 'a proof has been sent, and has not arrived',
  arrived: 'the proof has arrived',
  unanswerable: 'it gives no answer',
};

export function whereIs({ plan, standing, holdings, escrow }: Case): string {
  const { title, held } = displayOf(plan.rail);
  const place = escrow
    ? `in the ${escrow.name} ${escrow.address} on ${holdings.find(({ role }) => role === 'held')?.chain}`
    : (held?.toLowerCase() ?? `with ${title}`);
  return sentencesOf(holdings, standing.stages, place);
}

export function evidenceOf(facts: Case): string[] {
  const { plan, standing, escrow, proof, service, unseen, dismissal } = facts;

  return [
    ...standing.stages.flatMap((stage) => (stage.tx ? lineOf(facts, stage) : [])),
    pendingLine(facts),
    escrow?.balance !== undefined &&
      `The ${escrow.name} ${escrow.address} holds ${money(facts, escrow.balance)}.`,
    proof && proverLine(proof),
    service && `${service.name} says “${service.word}”.`,
    facts.now !== null &&
      `The clock of ${plan.from.chain} reads ${spokenTime(isoTime(facts.now))}.`,
    dismissal && describeDismissal(dismissal),
    unseen,
  ].filter((line) => typeof line === 'string');
}

/** A transaction has no stage of its own until it is in a block. */
function pendingLine({ plan: { from }, standing: { status, originTx } }: Case): string | null {
  if (status !== 'sending' || !originTx) return null;

  const hash = hashOf({ tx: originTx, chain: from.chain }, [from]);
  return `Its latest transaction on ${from.chain} is ${hash}, which no block is known to hold.`;
}

function proverLine({ prover, kind, progress, sentIn }: NonNullable<Case['proof']>): string {
  const state =
    kind === 'Polymer' && progress === 'sent'
      ? "the delivery is announced, but nobody has brought Polymer's proof of that to the origin"
      : PROOFS[progress];
  return `Its prover is ${prover}${kind ? ` (${kind})` : ''}, and ${state}.${sentIn ? ` It set out in ${sentIn}.` : ''}`;
}

function lineOf({ plan }: Case, stage: Stage): string {
  const { name, at, chain, block, amount } = stage;
  const asset = chain === plan.from.chain ? plan.from : plan.to;
  const moved = amount === null ? '' : `, ${formatMoney({ ...asset, amount })}`;
  return `${properName(name).replace('_', ' ')} on ${chain}${moved}: ${hashOf(stage, [plan.from, plan.to])}${block === null ? '' : ` in block ${block}`}, ${spokenTime(at)}.`;
}
