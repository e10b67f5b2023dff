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
  return disputed(judge({ ...evidence, stages, conflict }), ruling, conflict);
}

/**
 * A disputed transfer cannot be refunded or resent, and is watched until the nodes agree with the
 * proof.
 */
export function disputed(
  standing: TransferState,
  ruling: ProofResult,
  conflict: string,
): TransferState {
  return {
    ...standing,
    status: 'attention',
    summary: conflict,
    final: false,
    watched: true,
    undeliverable: false,
    reclaim: null,
    ruling,
    disputed: true,
  };
}
