import { must } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import {
  conflictOf,
  describeProof,
  type PolymerProof,
  type Proven,
} from '../../../../shared/proofs.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import { railOf } from '../../../rails/registry.ts';
import type { Desk } from '../../model/desk.ts';
import { openRail } from '../../model/rail-context.ts';
import { applyProof } from './apply.ts';

/** Null where its rail can prove what became of it. */
export function whyNoProof({ plan, funding }: Transfer): string | null {
  const { rail, from, to } = plan;
  const route = from.family === to.family ? '' : ` from ${from.chain} to ${to.chain}`;
  if (!railOf(plan).prove) return `Waybill has no proof of delivery for the ${rail} rail${route}.`;
  return funding === null ? 'It was never signed, so there is nothing to prove.' : null;
}

export async function proveDelivery(desk: Desk, transfer: Transfer): Promise<Proven> {
  const reason = whyNoProof(transfer);
  if (reason) throw new RefusedError(reason);

  const { rail, context } = await openRail(desk, desk.chains.views(), [transfer]);
  const proof = must((await rail.prove?.(context, [transfer]))?.[0]);
  await applyProof(desk, transfer.id, proof);

  const { standing } = transfer;
  const stillDisputed = standing.disputed && standing.ruling?.verdict === proof.verdict;
  return {
    proof,
    summary: describeProof(proof, transfer.plan.to.chain),
    conflict: stillDisputed ? standing.summary : conflictOf(proof, standing),
    canAskPolymer: proof.verdict === 'delivered' && rail.canAskPolymer?.(desk.config) === true,
  };
}

export async function askPolymer(desk: Desk, transfer: Transfer): Promise<PolymerProof> {
  const { rail, context } = await openRail(desk, desk.chains.views(), [transfer]);
  if (!rail.requestPolymerProof) {
    throw new RefusedError(`Polymer proves nothing of a transfer on the ${rail.name} rail.`);
  }
  return rail.requestPolymerProof(context, transfer);
}
