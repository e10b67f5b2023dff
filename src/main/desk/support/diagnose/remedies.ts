import { FAMILIES } from '../../../../shared/families/registry.ts';
import { REMEDIES, type Remedy } from '../../../../shared/investigation.ts';
import { isArrival, isOurs } from '../../../../shared/transfer-state.ts';
import { railOf } from '../../../rails/registry.ts';
import { whyNoRefund } from '../../views/refusals.ts';
import { type Case, stageNamed } from './case.ts';

type Refusal = (facts: Case) => string | null | false;

const REFUSALS: Record<Remedy, Refusal> = {
  refund: (facts) => whyNoRefund(facts, undefined),

  'refund-to': (facts) =>
    notOnRail(facts) ||
    whyNoRefund(facts, undefined) ||
    (!isOurs(facts.standing) &&
      `Only its sender, ${facts.plan.account}, may send its refund elsewhere.`),

  'cancel-intent': (facts) => notOnRail(facts) || whyNoCancellation(facts),

  'recover-token': (facts) =>
    notOnRail(facts) ||
    (!facts.strays?.length && 'Its escrow holds no other token that the configuration lists.'),

  'top-up': (facts) =>
    notOnRail(facts) ||
    (facts.standing.stages.some(isArrival) && 'It was delivered.') ||
    (facts.standing.disputed && facts.standing.summary) ||
    (stageNamed(facts, 'expired') !== undefined &&
      'It has expired, so no solver could deliver it.') ||
    (!facts.plan.found && 'The desk funds its own transfers in full, or not at all.') ||
    (facts.proof?.progress === 'unanswerable' &&
      'Its prover does not answer, so the money would be locked.') ||
    (facts.proof?.progress === 'arrived' &&
      'A solver could collect the money at once, though no delivery is seen.') ||
    (gapOf(facts) <= 0n && 'Its escrow lacks nothing.'),

  release: (facts) =>
    notOnRail(facts) ||
    (facts.proof?.progress !== 'arrived' && 'No proof of its delivery has arrived.') ||
    (!facts.standing.stages.some(isArrival) &&
      `It has a proof, but ${facts.plan.to.chain} shows no delivery.`) ||
    ((stageNamed(facts, 'withdrawn') !== undefined || !facts.escrow?.balance) &&
      'Its escrow has no reward left to release.'),

  challenge: (facts) =>
    notOnRail(facts) ||
    (facts.proof?.forChain === undefined && 'Its prover holds no proof from a wrong chain.'),

  'raise-fee': notInQueue,
  cancel: notInQueue,

  complete: ({ plan, standing }) =>
    (!railOf(plan).completion && `The ${plan.rail} rail has no such step.`) ||
    (!standing.completable && `It cannot be completed now. ${standing.summary}`),
};

/** Null where the remedy applies. It may still be refused by policy, or fail its simulation. */
export function refusalOf(step: Remedy, facts: Case): string | null {
  if (facts.unseen) return `Its state could not be read, so nothing is assumed. ${facts.unseen}`;
  return REFUSALS[step](facts) || null;
}

/** Those to offer. A completion that is known to revert is not, though asking for it says why. */
export function remediesFor(facts: Case): Remedy[] {
  return REMEDIES.filter(
    (step) => refusalOf(step, facts) === null && !(step === 'complete' && facts.fillReverts),
  );
}

/** What its escrow lacks. */
export function gapOf({ plan, escrow }: Case): bigint {
  return plan.spend - (escrow?.balance ?? plan.spend);
}

function notOnRail({ plan }: Case): string | false {
  const where = plan.from.family === 'evm' ? '' : ` from ${plan.from.chain}`;
  return !railOf(plan).remedies && `The ${plan.rail} rail has no such step${where}.`;
}

function whyNoCancellation({ standing, plan }: Case): string | false {
  const { reclaim, undeliverable, summary } = standing;
  if (reclaim?.early) return false;
  if (!railOf(plan).remedies?.cancel) return `Waybill cannot cancel an intent on ${plan.to.chain}.`;
  if (reclaim?.state === 'now') return 'Its escrow is open already, so refund it.';
  if (reclaim?.state !== 'later')
    return `Only an intent that has expired undelivered can be cancelled. ${summary}`;

  return undeliverable
    ? `An early refund needs Portal 2.12 and the pinned Hyperlane prover on both chains, and this intent lacks that. ${summary}`
    : `No final block on ${plan.to.chain} is past its deadline yet. Try again later.`;
}

function notInQueue({ waiting, plan }: Case): string | false {
  if (!waiting || plan.found) return 'It has no transaction of this desk that waits for a block.';
  if (waiting.on === 'others') return 'It was handed to somebody else to send, and can only lapse.';

  const { hasNonces, title } = FAMILIES[plan.from.family];
  return !hasNonces && `A message on ${title} cannot be replaced. It expires by itself.`;
}
