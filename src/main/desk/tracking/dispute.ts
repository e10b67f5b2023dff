import { createHash } from 'node:crypto';
import { conflictOf } from '../../../shared/proofs.ts';
import { isArrival, type ProofResult, type TransferState } from '../../../shared/transfer-state.ts';
import { judge } from './judge.ts';
import type { Evidence } from './verdicts/facts.ts';

/** As `judge`, but what the nodes show counts only where it agrees with the proof, if there is one. */
export function judgeUnder(ruling: ProofResult | undefined, evidence: Evidence): TransferState {
  const standing = judge(evidence);
  if (!ruling) return standing;

  const conflict = conflictOf(ruling, standing);
  if (!conflict) return { ...standing, ruling };

  // A delivery that did not happen belongs neither on the timeline nor in the books.
  const stages = evidence.stages.filter((stage) => !isArrival(stage));
  return disputed({ ...judge({ ...evidence, stages, conflict }), ruling }, conflict);
}

/** A dissent holds until tracking sees the delivery too, or its node leaves the destination's `rpc`. */
export function withDissent(
  standing: TransferState,
  dissent: TransferState['dissent'],
  rpc: readonly string[],
): TransferState {
  if (!dissent || standing.disputed || standing.stages.some(isArrival)) return standing;
  if (!rpc.some((url) => fingerprintOf(url) === dissent.node)) return standing;
  return disputed({ ...standing, dissent }, dissent.words);
}

/** A node's URL may hold a key, so the journal gets only this. */
export function fingerprintOf(url: string): string {
  return createHash('sha256').update(url).digest('hex').slice(0, 8);
}

/** A disputed transfer cannot be refunded or resent, and is watched until the evidence agrees. */
export function disputed(standing: TransferState, conflict: string): TransferState {
  return {
    ...standing,
    status: 'attention',
    summary: conflict,
    final: false,
    watched: true,
    undeliverable: false,
    reclaim: null,
    disputed: true,
  };
}
