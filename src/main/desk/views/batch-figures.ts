import {
  addTallies,
  type BatchFigures,
  type BatchState,
  KEPT,
  PAID,
  type RowOutcome,
  tallyOfRows,
} from '../../../shared/batch-figures.ts';
import { grouped, unique } from '../../../shared/collections.ts';
import type { Tally } from '../../../shared/overview.ts';
import type { Status } from '../../../shared/transfer-state.ts';
import type { BatchView } from '../../../shared/views.ts';
import type { Db } from '../../journal/model/tables.ts';
import {
  type Followed,
  followOffCourse,
  OFF_COURSE,
  ON_COURSE,
  tallyStatuses,
} from '../../journal/queries/batch-rows.ts';
import {
  countCancelling,
  discardedFromDraft,
  requireBatch,
} from '../../journal/queries/batches.ts';
import { hasExtras } from '../../journal/queries/figures.ts';

type Facts = Omit<BatchView, 'figures'>;

/**
 * The single source of a batch's figures. Lists, screens, notices, Needs you and commands use it.
 */
export async function readFigures(db: Db, batch: Facts): Promise<BatchFigures> {
  // In this order, so that a transfer which goes wrong meanwhile is not missed.
  const own = await tallyUnfollowed(db, batch);
  const { rows, takenOut } = await follow(db, batch);

  const tallies = [...own, ...rows.map((each) => [outcomeOf(each), each.latest.tally] as const)];
  const outcomes = Object.fromEntries(
    grouped(tallies, ([outcome]) => outcome).map((alike) => [
      alike[0][0],
      inOrderOf(batch, addTallies(alike.map(([, tally]) => tally))),
    ]),
  );
  const cancelling = batch.counts.sending ? await countCancelling(db, batch.id) : 0;

  const moved = rows.filter(({ own, latest }) => own !== latest);
  const successors = grouped(moved, ({ latest }) => latest.batch).map(async (alike) => {
    const { id, name } = await requireBatch(db, alike[0].latest.batch);
    return { batch: id, name, transfers: alike.length };
  });

  return {
    state: stateOf(batch, { outcomes, cancelling }),
    outcomes,
    takenOut,
    cancelling,
    successors: await Promise.all(successors),
  };
}

/** Lists the tokens as the review does, so that a total reads the same from Send to delivery. */
function inOrderOf({ payouts }: Facts, { transfers, amounts }: Tally): Tally {
  const tokens = unique([...payouts, ...amounts].map(({ token }) => token));
  return {
    transfers,
    amounts: amounts.toSorted((a, b) => tokens.indexOf(a.token) - tokens.indexOf(b.token)),
  };
}

/** Tallies the rows whose outcome is simply the status of their own transfer. */
async function tallyUnfollowed(db: Db, batch: Facts): Promise<[RowOutcome, Tally][]> {
  const { id, counts, payouts } = batch;
  if (isDropped(batch)) {
    return (await tallyStatuses(db, id, ['failed'])).map(([, tally]) => ['discarded', tally]);
  }

  // Most batches in a list are wholly delivered, so their stored totals save reading each transfer.
  // Those totals lack only the extra assets (`also`).
  const isDone = Object.keys(counts).join() === 'delivered';
  if (isDone && !(await hasExtras(db, id))) {
    return payouts.map((payout) => [
      'delivered',
      { transfers: payout.transfers, amounts: [payout] },
    ]);
  }
  return tallyStatuses(db, id, ON_COURSE);
}

async function follow(db: Db, batch: Facts): Promise<{ rows: Followed[]; takenOut: number }> {
  const isOffCourse = !isDropped(batch) && OFF_COURSE.some((status) => batch.counts[status]);
  const all = isOffCourse ? await followOffCourse(db, batch.id) : [];

  const isComposed = isOffCourse && batch.source === 'composed';
  const unwanted = new Set(isComposed ? await discardedFromDraft(db, batch.id) : []);
  const rows = all.filter(({ own }) => !unwanted.has(own.id));
  return { rows, takenOut: all.length - rows.length };
}

/** Wholly discarded. Counting what replaced it would show each payment in two batches. */
function isDropped({ payouts }: Facts): boolean {
  return payouts.length === 0;
}

function outcomeOf({ own, latest }: Followed): RowOutcome {
  if (latest.discarded) return 'discarded';
  if (latest.paidByRefund) return 'paid_by_refund';
  return latest !== own && latest.status === 'planned' ? 'replanned' : latest.status;
}

/** What needs a person comes before what is merely under way. */
function stateOf(
  { approval, review, counts, held, stopped, dated, resending, submission }: Facts,
  figures: Pick<BatchFigures, 'outcomes' | 'cancelling'>,
): BatchState {
  const count = (outcomes?: readonly RowOutcome[]): number =>
    tallyOfRows(figures, outcomes).transfers;
  // A transfer that was resent can still have money in escrow.
  const has = (status: Status): boolean => Boolean(counts[status]) || count([status]) > 0;

  if (has('attention')) return 'attention';
  if (submission) return submission.state === 'waiting' ? 'submitted' : 'rejected';
  if (approval === 'draft' && counts.planned)
    return review.errors.length > 0 ? 'blocked' : 'review';
  if (figures.cancelling > 0) return 'cancelling';
  if (approval === 'paused' && (counts.planned || counts.sending)) return 'paused';
  if (held.length > 0) return 'held';
  if (resending > 0) return 'resending';
  if (has('refundable')) return 'refundable';
  if (stopped) return 'held';
  if (count(['planned']) > (dated?.transfers ?? 0) || has('sending')) return 'sending';
  if (has('in_flight')) return 'in_flight';
  if (count(['replanned']) > 0) return 'resending';
  if (has('refund_pending')) return 'refund_pending';
  if (dated) return 'dated';

  if (count(KEPT) === 0) return 'discarded';
  if (count(PAID) === 0) return 'undelivered';
  if (count(PAID) < count()) return 'partial';
  return count(['paid_by_refund']) > 0 ? 'paid' : 'delivered';
}
