import type { Approval } from '../../../../shared/batch.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { batchProblem } from '../../../../shared/problem.ts';
import type { Stopped } from '../../../../shared/views.ts';
import { counted } from '../../../../shared/words.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { countCancelling, requireBatch } from '../../../journal/queries/batches.ts';
import { waitingTransactions } from '../../../journal/queries/transactions.ts';
import { requireTransfer, transfersOfBatch } from '../../../journal/queries/transfers.ts';
import type { Desk } from '../../model/desk.ts';
import { pushWaiting } from '../../sending/push.ts';
import { refresh } from '../../tracking/refresh.ts';
import { DISCARDED, discardEvent } from '../../tracking/unsent.ts';
import { returnToDraft } from './approve.ts';
import { callOffSplits } from './split.ts';

/** Pausing stops further signing. What is already signed is still sent. */
export function setApproval(
  { journal }: Desk,
  id: string,
  approval: Exclude<Approval, 'draft'>,
): Promise<void> {
  return journal.transact(async ({ db, record }) => {
    const batch = await requireBatch(db, id);
    if (batch.approval === 'draft') {
      throw new RefusedError(`Batch ${id} is a draft, so nothing in it is being signed.`);
    }
    if (batch.approval !== approval)
      await record([{ kind: 'batch_approval', batch: id, approval }]);
  });
}

/**
 * Discards the unsigned transfers, and returns their count. `expected` is the count that a person
 * agreed to.
 */
export function discardBatch(desk: Desk, id: string, expected?: number): Promise<number> {
  return desk.journal.transact(async ({ db, record }) => {
    const events = await discards(desk, db, id);
    const count = countDiscards(events);
    if (expected !== undefined && count !== expected) {
      throw new RefusedError(
        `The batch now has ${counted(count, 'unsigned transfer')}, and not ${expected}. Nothing was discarded.`,
      );
    }

    await record(events);
    return count;
  });
}

/** Takes one transfer out of a draft, with its other parts there. The rest cannot be approved until it is simulated again. */
export function discardTransfer({ journal, now, principal }: Desk, name: string): Promise<string> {
  return journal.transact(async ({ db, record }) => {
    const transfer = await requireTransfer(db, name);
    const batch = await requireBatch(db, transfer.batch);
    if (transfer.standing.status !== 'planned' || batch.approval !== 'draft') {
      throw new RefusedError(`${transfer.id} is not an unsigned transfer of a draft, so it stays.`);
    }

    const payment = transfer.row.part?.payment;
    const taken = payment
      ? (await transfersOfBatch(db, batch.id, 'planned')).filter(
          ({ row }) => row.part?.payment === payment,
        )
      : [transfer];
    await record([
      ...taken.map((each) => discardEvent(each, now().toISOString(), DISCARDED)),
      {
        ...returnToDraft(batch, [
          batchProblem('superseded', 'A transfer was taken out. Simulate the rest again.'),
        ]),
        by: principal.id,
      },
    ]);
    return batch.id;
  });
}

/**
 * Also tries to replace transactions that are signed but not mined; the payment may still win that
 * race. The request is stored first, so it applies even if no node can be reached now. `troubles`
 * lists the failures.
 */
export async function cancelBatch(desk: Desk, id: string): Promise<Stopped> {
  const counts = await desk.journal.transact(async ({ db, record }) => {
    const cancellations = (await waitingTransactions(db))
      .filter(({ batch, cancelWanted }) => batch === id && !cancelWanted)
      .map(({ id }): JournalEvent => ({ kind: 'transaction_cancel_wanted', transaction: id }));

    const events = await discards(desk, db, id);
    await record([...events, ...cancellations]);
    return { discarded: countDiscards(events), cancelling: await countCancelling(db, id) };
  });

  const failures = await pushWaiting(desk);
  return { ...counts, troubles: [...failures, ...(await refresh(desk)).failures] };
}

function countDiscards(events: readonly JournalEvent[]): number {
  return events.filter(({ kind }) => kind === 'transfer_discarded').length;
}

async function discards({ now }: Desk, db: Db, id: string): Promise<JournalEvent[]> {
  await requireBatch(db, id);

  const unsigned = await transfersOfBatch(db, id, 'planned');
  return [
    ...unsigned.map((transfer) => discardEvent(transfer, now().toISOString(), DISCARDED)),
    ...(await callOffSplits(db, id)),
  ];
}
