// What an intent's vault shows, on an origin of any family.
import { larger, smaller, sum } from '../../../shared/amount.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import type { Family } from '../../../shared/families/family.ts';
import { type Stage, totalAt } from '../../../shared/transfer-state.ts';
import type { SnapshotOn } from '../../chains/adapter.ts';
import { type Place, stageAt } from '../kit/evidence.ts';
import { GapInLogs, type Observation } from '../kit/observation.ts';
import type { Proof } from './contracts.ts';
import type { FollowedFrom } from './end.ts';
import type { EcoFamily } from './terms.ts';

type Transfer = FollowedFrom<EcoFamily>;
type Moved = Place<Family> & { amount: bigint };

/** Its state now, and what has happened to it since the transfer's cursor. */
export type VaultFacts = {
  /** Null where it was not read, and is taken to be what the stages leave. */
  balance: bigint | null;
  /** Null if the prover does not respond as a prover. */
  proof: Proof | null;
  provenIn: Place<Family> | undefined;
  inflows: readonly Moved[];
  outflows: readonly (Moved & { to: string; isRefund: boolean })[];
};

/**
 * Follows the tokens in and out of a vault. The Portal's own status only says where to look: it says
 * Refunded where nothing came back, and Initial for a vault that a plain transfer has filled.
 */
export function observeVault(
  { name: chain, head }: SnapshotOn<EcoFamily>,
  transfer: Transfer,
  { balance: read, proof, provenIn, inflows, outflows }: VaultFacts,
): Observation {
  const { account, order, found } = transfer.plan;
  const { prover } = order.reward;
  // The desk checks the prover before it funds an intent, so for our own intents this is a node error.
  if (proof === null && !found) throw new UnavailableError(`${prover} on ${chain} gave no answer.`);

  const stages = [
    ...fundingStages(chain, transfer, inflows),
    ...(provenIn ? [stageAt('proven', chain, provenIn)] : []),
    ...outflows.map(({ to, isRefund, amount, ...place }) =>
      isRefund
        ? { ...stageAt('refunded', chain, place, amount), ...(to !== account && { to }) }
        : stageAt('withdrawn', chain, place, amount),
    ),
  ];

  const left = leftAfter([...transfer.settled, ...stages]);
  if (read !== null && read < left)
    throw new GapInLogs(chain, `a payment out of the vault ${order.vault}`);

  // Tron and Solana give only their latest state, which may be from before a payment past the head.
  const isOutdated = outflows.some(({ block }) => (block ?? 0) > head.number);
  const balance = isOutdated ? smaller(read ?? left, left) : (read ?? left);

  const astray = outflows.find(
    ({ to, isRefund }) => isRefund && ![account, ...transfer.redirects].includes(to),
  );
  return {
    stages,
    escrow: {
      balance,
      deliverBy: Number(order.route.deadline),
      // A proven cancellation opens the vault at once.
      reclaimFrom: Number(
        proof?.cancelledOn === order.destination ? order.route.deadline : order.reward.deadline,
      ),
      // The Portal ignores a proof that names another chain.
      proven: proof?.fulfilledOn === order.destination,
      ...(proof === null && {
        locked: `Its prover, ${prover}, does not answer as one, so this Portal can neither pay a solver nor refund it.`,
      }),
    },
    conflict: astray ? `The refund went to ${astray.to}, and not to the account.` : null,
  };
}

function leftAfter(stages: readonly Stage[]): bigint {
  const gone = totalAt(stages, 'withdrawn') + totalAt(stages, 'refunded');
  return larger(0n, totalAt(stages, 'funded') - gone);
}

export function isOutflow({ name }: Stage): boolean {
  return name === 'withdrawn' || name === 'refunded';
}

export function isProof({ name }: Stage): boolean {
  return name === 'proven';
}

function fundingStages(
  chain: string,
  { plan, funding, settled }: Transfer,
  inflows: readonly Moved[],
): Stage[] {
  const place = { ...funding, tx: funding.hash };

  // Somebody else's intent may have been funded in parts, later, or never.
  if (plan.found) {
    const parts = inflows
      .filter(({ amount }) => amount > 0n)
      .map((inflow) => stageAt('funded', chain, inflow, inflow.amount));
    return settled.some(({ name }) => name === 'published')
      ? parts
      : [stageAt('published', chain, place), ...parts];
  }
  if (settled.some(({ name }) => name === 'funded')) return [];

  // The Portal takes only what a vault lacks, so this can be less than the plan's spend.
  const ours = inflows.filter(({ tx }) => tx === funding.hash);
  if (funding.result !== 'succeeded' && ours.length === 0) return [];
  if (inflows.length === 0) throw new GapInLogs(chain, 'a funding');

  const amount = sum(ours.map((inflow) => inflow.amount));
  return [stageAt('published', chain, place), stageAt('funded', chain, place, amount)];
}
