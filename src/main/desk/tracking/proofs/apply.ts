import { conflictOf, type DeliveryProof, describeProof } from '../../../../shared/proofs.ts';
import {
  isArrival,
  type ProofResult,
  type TransferState,
} from '../../../../shared/transfer-state.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import { moveCursors } from '../../../journal/queries/open-transfers.ts';
import { requireTransfer } from '../../../journal/queries/transfers.ts';
import type { Desk } from '../../model/desk.ts';
import { disputed } from '../dispute.ts';

/** Journals a proof that contradicts the transfer's state, or the proof that was stored before. */
export function applyProof(desk: Desk, id: string, proof: DeliveryProof): Promise<void> {
  return correct(desk, id, (transfer) => eventsFor(transfer, proof));
}

/** Journals that one node shows a delivery, so that no screen offers a refund or a resend. */
export function applyDissent(
  desk: Desk,
  id: string,
  dissent: NonNullable<TransferState['dissent']>,
): Promise<void> {
  return correct(desk, id, ({ standing }) => {
    if (standing.disputed || standing.stages.some(isArrival)) return [];

    const next = disputed({ ...standing, dissent }, dissent.words);
    return [
      { kind: 'transfer_seen', transfer: id, standing: next },
      { kind: 'transfer_noted', transfer: id, text: dissent.words },
    ];
  });
}

function correct(
  { journal }: Desk,
  id: string,
  eventsOf: (transfer: Transfer) => JournalEvent[],
): Promise<void> {
  return journal.transact(async ({ db, record }) => {
    const events = eventsOf(await requireTransfer(db, id));
    if (events.length === 0) return;

    await record(events);
    // The logs before the cursor came from a node that was wrong, so all are read again.
    await moveCursors(db, [{ id, cursor: null }]);
  });
}

function eventsFor(transfer: Transfer, proof: DeliveryProof): JournalEvent[] {
  const { id, plan, standing, staleReason } = transfer;
  // If the transfer is `sending` or stale, the journal is only behind, and no node was wrong.
  if (standing.status === 'sending' || staleReason !== null) return [];

  const ruling = proofResultOf(proof);
  const kept = standing.ruling;
  if (kept && !overrules(ruling, kept)) return [];

  const conflict = conflictOf(ruling, standing);
  if (!conflict && !kept) return [];

  const stages = standing.stages.filter((stage) => !isArrival(stage));
  const next: TransferState = conflict
    ? disputed({ ...standing, stages, ruling }, conflict)
    : { ...standing, ruling, watched: true };
  const text = [describeProof(proof, plan.to.chain), `Its hash is ${proof.block.hash}.`, conflict];

  return [
    { kind: 'transfer_seen', transfer: id, standing: next },
    { kind: 'transfer_noted', transfer: id, text: text.filter(Boolean).join(' ') },
  ];
}

/** One node's unproven answer cannot override a proof, nor can "open" at an earlier block. */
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
