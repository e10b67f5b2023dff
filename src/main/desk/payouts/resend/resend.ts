import type { PlanOptions } from '../../../../shared/batch.ts';
import { describeDismissal } from '../../../../shared/dismissal.ts';
import { RefusedError, UnavailableError } from '../../../../shared/errors.ts';
import type { PlanResult } from '../../../../shared/views.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import { requireBatch } from '../../../journal/queries/batches.ts';
import { changedSince } from '../../../journal/queries/revisions.ts';
import { requireTransfer } from '../../../journal/queries/transfers.ts';
import { accountAt } from '../../../signers/open.ts';
import type { Desk } from '../../model/desk.ts';
import { newTransferId } from '../../model/draft.ts';
import { OVERTAKEN, untilWritten } from '../../model/optimistic-lock.ts';
import { refresh } from '../../tracking/refresh.ts';
import { whyNoResend } from '../../views/refusals.ts';
import { viewPlan } from '../../views/views.ts';
import { priceRows } from '../plan/price.ts';
import { replanBatch } from '../plan/replan.ts';
import { storeProposal } from '../plan/store.ts';
import { refuseIfFoundResent } from './duplicates.ts';

/** Plans a transfer's payment again, in a new batch. Calling it again returns the same plan. */
export async function planResend(desk: Desk, name: string, overrule?: string): Promise<PlanResult> {
  const { db } = desk.journal;
  const { id } = await requireTransfer(db, name);

  return untilWritten(async () => {
    const unseen = (await refresh(desk, [id])).unseen.get(id);
    const transfer = await requireTransfer(db, id);
    if (transfer.successor) return planOfSuccessor(desk, transfer.successor);

    const reason = whyNoResend(transfer, unseen);
    if (reason) throw new (unseen ? UnavailableError : RefusedError)(`${id}: ${reason}`);

    await refuseIfFoundResent(desk, db, transfer);
    if (overrule === undefined) refuseIfDismissed(transfer);

    const views = desk.chains.views();
    const options = await sameOptions(desk, transfer);
    const { row } = transfer;
    const { drafts, errors } = await priceRows(
      desk,
      views,
      [{ id: newTransferId(), row }],
      options,
    );
    if (errors.length > 0) return { batch: null, transfers: [], errors, warnings: [] };

    const batch = await storeProposal(desk, views, {
      batch: { name: `Resend of ${row.reference ?? id}`, source: 'resend', file: null },
      options,
      drafts,
      stored: [],
      predecessors: new Map([[row, id]]),
      superseded: [],
      errors: [],
      warnings: [],
      async holds(inside) {
        // A recovery may have found a duplicate while this was being priced.
        await refuseIfFoundResent(desk, inside, transfer);
        if (overrule === undefined) refuseIfDismissed(await requireTransfer(inside, id));
        return (await changedSince(inside, 'transfers', [transfer])).size === 0;
      },
    });
    if (batch === OVERTAKEN) return batch;

    if (transfer.dismissal) {
      const text = `Its dismissal was overruled, and it was planned again. Reason: ${overrule}`;
      await desk.journal.record([{ kind: 'transfer_noted', transfer: id, text }]);
    }
    return viewPlan(db, batch);
  });
}

export function refuseIfDismissed({ id, dismissal }: Transfer): void {
  if (!dismissal) return;

  throw new RefusedError(
    `${id} may have been settled elsewhere. ${describeDismissal(dismissal)} ` +
      'To pay it all the same, overrule that with a reason (--overrule).',
  );
}

async function planOfSuccessor(desk: Desk, id: string): Promise<PlanResult> {
  const { db } = desk.journal;
  const { batch } = await requireTransfer(db, id);

  // A successor in any other batch is approved with the rest of that batch, and not from here.
  const { source } = await requireBatch(db, batch);
  if (source !== 'resend') {
    throw new RefusedError(`Transfer ${id} in batch ${batch} has taken over this payment.`);
  }
  return replanBatch(desk, batch, false);
}

/** The same account pays from the same chain, whatever the defaults have become. */
export async function sameOptions(
  { config, journal }: Desk,
  { batch, plan }: Transfer,
): Promise<PlanOptions> {
  const { rail, rank, withinSeconds, rewardBps } = (await requireBatch(journal.db, batch)).options;
  return {
    account: accountAt(config, plan.account).name,
    from: plan.from.chain,
    rail,
    rank,
    withinSeconds,
    rewardBps,
  };
}
