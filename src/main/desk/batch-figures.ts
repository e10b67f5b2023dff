import {
  addTallies,
  type BatchFigures,
  type BatchState,
  KEPT,
  PAID,
  type RowOutcome,
  tallyOfRows,
} from '../../shared/batch-figures.ts';
import { grouped } from '../../shared/collections.ts';
import type { Status } from '../../shared/standing.ts';
import type { BatchView } from '../../shared/views.ts';
import { type Followed, followRows } from '../journal/batch-rows.ts';
import { countCancelling, discardedFromDraft, requireBatch } from '../journal/batches.ts';
import type { Db } from '../journal/tables.ts';

type Facts = Omit<BatchView, 'figures'>;

/** The one account of a batch. Lists, screens, notices, Needs you and commands all use it. */
export async function readFigures(db: Db, batch: Facts): Promise<BatchFigures> {
  const all = await followRows(db, batch.id);
  // Counting what replaced a batch that sent nothing would show each payment in two batches.
  const isDropped = all.every(({ own }) => own.discarded);
  const rows = isDropped
    ? all.map(({ own }) => ({ own, latest: own }))
    : await withoutTakenOut(db, batch, all);

  const outcomes = Object.fromEntries(
    grouped(rows, outcomeOf).map((alike) => [
      outcomeOf(alike[0]),
      addTallies(alike.map(({ latest }) => latest.tally)),
    ]),
  );
  const cancelling = batch.counts.sending ? await countCancelling(db, batch.id) : 0;

  const moved = (isDropped ? all : rows).filter(({ own, latest }) => own !== latest);
  const successors = grouped(moved, ({ latest }) => latest.batch).map(async (alike) => {
    const { id, name } = await requireBatch(db, alike[0].latest.batch);
    return { batch: id, name, transfers: alike.length };
  });

  return {
    state: stateOf(batch, { outcomes, cancelling }),
    outcomes,
    cancelling,
    successors: await Promise.all(successors),
  };
}

/** What was taken out of a composed batch before its approval was never meant to be paid. */
async function withoutTakenOut(db: Db, batch: Facts, rows: Followed[]): Promise<Followed[]> {
  if (batch.source !== 'composed' || !batch.counts.failed) return rows;

  const takenOut = new Set(await discardedFromDraft(db, batch.id));
  return rows.filter(({ own }) => !takenOut.has(own.id));
}

function outcomeOf({ own, latest }: Followed): RowOutcome {
  if (latest.discarded) return 'discarded';
  if (latest.paidByRefund) return 'paid_by_refund';
  return latest !== own && latest.status === 'planned' ? 'replanned' : latest.status;
}

/** What needs a person comes before what is merely under way. */
function stateOf(
  { approval, review, counts, held, resending }: Facts,
  figures: Pick<BatchFigures, 'outcomes' | 'cancelling'>,
): BatchState {
  const count = (outcomes?: readonly RowOutcome[]): number =>
    tallyOfRows(figures, outcomes).transfers;
  // A transfer that was resent can still have money in escrow.
  const has = (status: Status): boolean => Boolean(counts[status]) || count([status]) > 0;

  if (has('attention')) return 'attention';
  if (approval === 'draft' && counts.planned)
    return review.errors.length > 0 ? 'blocked' : 'review';
  if (figures.cancelling > 0) return 'cancelling';
  if (approval === 'paused' && (counts.planned || counts.sending)) return 'paused';
  if (held.length > 0) return 'held';
  if (resending > 0) return 'resending';
  if (has('refundable')) return 'refundable';
  if (has('planned') || has('sending')) return 'sending';
  if (has('in_flight')) return 'in_flight';
  if (count(['replanned']) > 0) return 'resending';
  if (has('refund_pending')) return 'refund_pending';

  if (count(KEPT) === 0) return 'discarded';
  if (count(PAID) === 0) return 'undelivered';
  if (count(PAID) < count()) return 'partial';
  return count(['paid_by_refund']) > 0 ? 'paid' : 'delivered';
}
