import type { PlanOptions } from '../../../../shared/batch.ts';
import type { Group } from '../../../../shared/collections.ts';
import { describeDismissal } from '../../../../shared/dismissal.ts';
import { RefusedError, UnavailableError } from '../../../../shared/errors.ts';
import { orRefuse } from '../../../../shared/parsed.ts';
import type { Row } from '../../../../shared/transfer.ts';
import type { PlanResult } from '../../../../shared/views.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import { requireBatch } from '../../../journal/queries/batches.ts';
import { changedSince } from '../../../journal/queries/revisions.ts';
import { requireTransfer, transfersOfBatch } from '../../../journal/queries/transfers.ts';
import { RAIL_NAMES } from '../../../rails/registry.ts';
import { accountAt } from '../../../signers/open.ts';
import { pickName } from '../../model/catalog.ts';
import type { Desk } from '../../model/desk.ts';
import { untilWritten } from '../../model/optimistic-lock.ts';
import { refresh } from '../../tracking/refresh.ts';
import { whyNoResend } from '../../views/refusals.ts';
import { viewPlan } from '../../views/views.ts';
import { storeOneRow } from '../plan/one-row.ts';
import { replanBatch } from '../plan/replan.ts';
import { refuseIfFoundResent } from './duplicates.ts';

/** Plans a transfer's payment again, in a new batch. Calling it again returns the same plan. */
export async function planResend(
  desk: Desk,
  name: string,
  { overrule, ...given }: { overrule?: string; rail?: string },
): Promise<PlanResult> {
  const { db } = desk.journal;
  const rail = railNamed(given.rail);
  const { id } = await requireTransfer(db, name);

  return untilWritten(async () => {
    const unseen = (await refresh(desk, [id])).unseen.get(id);
    const transfer = await requireTransfer(db, id);
    if (transfer.successor)
      return planOfSuccessors(desk, [await requireTransfer(db, transfer.successor)], rail);

    const reason = whyNoResend(transfer, unseen);
    if (reason) throw new (unseen ? UnavailableError : RefusedError)(`${id}: ${reason}`);

    await refuseIfFoundResent(desk, db, transfer);
    if (overrule === undefined) refuseIfDismissed(transfer);

    const { row, options } = await termsOfResend(desk, transfer, rail);
    const batch = await storeOneRow(desk, {
      batch: { name: `Resend of ${row.reference ?? id}`, source: 'resend', file: null },
      options,
      row,
      predecessor: id,
      async holds(inside) {
        // A recovery may have found a duplicate while this was being priced.
        await refuseIfFoundResent(desk, inside, transfer);
        if (overrule === undefined) refuseIfDismissed(await requireTransfer(inside, id));
        return (await changedSince(inside, 'transfers', [transfer])).size === 0;
      },
    });
    if (typeof batch !== 'string') return batch;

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

/** The plan that has resent these transfers already. Their successors are all in one batch. */
export async function planOfSuccessors(
  desk: Desk,
  successors: Group<Transfer>,
  rail: string | undefined,
): Promise<PlanResult> {
  const { db } = desk.journal;
  const [{ id, batch }] = successors;
  const asked = new Set(successors.map((each) => each.id));

  // A successor in any other batch is approved with the rest of that batch, and not from here.
  const { source, approval } = await requireBatch(db, batch);
  const unapproved = approval === 'approved' ? [] : await transfersOfBatch(db, batch, 'planned');
  if (source !== 'resend' || unapproved.some((each) => !asked.has(each.id))) {
    throw new RefusedError(`Transfer ${id} in batch ${batch} has taken over this payment.`);
  }
  if (rail && unapproved.some(({ plan }) => plan.rail !== rail)) {
    throw new RefusedError(
      `Batch ${batch} is planned to pay this by another rail. Discard it, and then resend.`,
    );
  }

  const plan = await replanBatch(desk, batch, false);
  return { ...plan, transfers: plan.transfers.filter((each) => asked.has(each.id)) };
}

/** A transfer's row and options for paying it again. A `rail` replaces the one that either named. */
export async function termsOfResend(
  desk: Desk,
  transfer: Transfer,
  rail: string | undefined,
): Promise<{ row: Row; options: PlanOptions }> {
  const options = await sameOptions(desk, transfer);
  if (!rail) return { row: transfer.row, options };

  // A reward that was set by hand was set for the first rail.
  return {
    row: { ...transfer.row, rail: null },
    options: { ...options, rail, rewardBps: undefined },
  };
}

/** Throws if there is no such rail. */
export function railNamed(name: string | undefined): string | undefined {
  return name === undefined ? undefined : orRefuse(pickName(name, RAIL_NAMES, 'rail'));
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
