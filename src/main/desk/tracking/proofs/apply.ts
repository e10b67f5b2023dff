import { conflictOf, type DeliveryProof, describeProof } from '../../../../shared/proofs.ts';
import {
  isArrival,
  type ProofResult,
  type TransferState,
} from '../../../../shared/transfer-state.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import { moveCursors, requireTransfer } from '../../../journal/queries/transfers.ts';
import type { Desk } from '../../model/desk.ts';
import { disputed } from '../dispute.ts';

/** Journals a proof that contradicts the transfer's standing, or the proof that was kept before. */
export function applyProof({ journal }: Desk, id: string, proof: DeliveryProof): Promise<void> {
  return journal.transact(async ({ db, record }) => {
    const events = eventsFor(await requireTransfer(db, id), proof);
    if (events.length === 0) return;

    await record(events);
    // The logs behind the cursor were the liar's, so all are read again.
    await moveCursors(db, [{ id, cursor: null }]);
  });
}

function eventsFor(transfer: Transfer, proof: DeliveryProof): JournalEvent[] {
  const { id, plan, standing, staleReason } = transfer;
  // One that the desk has not caught up with is late, and nobody has lied about it.
  if (standing.status === 'sending' || staleReason !== null) return [];

  const ruling = proofResultOf(proof);
  const kept = standing.ruling;
  if (kept && !overrules(ruling, kept)) return [];

  const conflict = conflictOf(ruling, standing);
  if (!conflict && !kept) return [];

  const stages = standing.stages.filter((stage) => !isArrival(stage));
  const next: TransferState = conflict
    ? disputed({ ...standing, stages }, ruling, conflict)
    : { ...standing, ruling, watched: true };
  const text = [describeProof(proof, plan.to.chain), `Its hash is ${proof.block.hash}.`, conflict];

  return [
    { kind: 'transfer_seen', transfer: id, standing: next },
    { kind: 'transfer_noted', transfer: id, text: text.filter(Boolean).join(' ') },
  ];
}

/** A lone node cannot talk a proof away, and "not yet" at an earlier block says nothing new. */
function overrules(ruling: ProofResult, kept: ProofResult): boolean {
  const isEarlier = ruling.verdict === 'open' && ruling.block.number < kept.block.number;
  return ruling.verdict !== kept.verdict && !isEarlier && (kept.hearsay || !ruling.hearsay);
}

function proofResultOf({
  verdict,
  block: { number, hash },
  evidence,
  nodes,
}: DeliveryProof): ProofResult {
  return { verdict, block: { number, hash }, hearsay: evidence.kind === 'read' && nodes === 1 };
}
