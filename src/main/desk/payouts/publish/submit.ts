// Submitting a plan is the operator's order to send it. The desk carries that out once it is approved.
import { failureIn, RefusedError } from '../../../../shared/errors.ts';
import { batchProblem } from '../../../../shared/problem.ts';
import { totalToType } from '../../../../shared/typed-total.ts';
import { requireBatch } from '../../../journal/queries/batches.ts';
import { changedSince } from '../../../journal/queries/revisions.ts';
import { approvalDigestOf, readAnswers } from '../../../journal/queries/submissions.ts';
import { transfersOfBatch } from '../../../journal/queries/transfers.ts';
import { countApprovals, quorumOfBatch } from '../../controls/approvals/quorum.ts';
import { awaitingApproval, type Waiting } from '../../controls/approvals/waiting.ts';
import type { Desk } from '../../model/desk.ts';
import { approveBatch, type Guard, refuseUnlessPublishable, returnToDraft } from './approve.ts';

/**
 * Publishes the plan that `digest` names as soon as policy allows: now if it needs no approvers, and
 * otherwise in the first pass after it has them. It is idempotent, and refuses a plan with errors.
 * `total` is as for `approveBatch`. Wake the worker afterwards.
 */
export async function publishWhenAllowed(
  desk: Desk,
  id: string,
  digest: string,
  total?: string,
  guard?: Guard,
): Promise<'published' | 'submitted'> {
  const { config, journal } = desk;
  const batch = await requireBatch(journal.db, id);
  const needsAnswer =
    batch.approval === 'draft' &&
    ((await quorumOfBatch(config, journal.db, batch)) ??
      (await readAnswers(journal.db, id)).submission);
  if (needsAnswer && (await submit(desk, id, digest, total, guard))) return 'submitted';

  await approveBatch(desk, id, digest, total, undefined, guard);
  return 'published';
}

/** False if the batch has been published meanwhile. */
function submit(
  desk: Desk,
  id: string,
  digest: string,
  total?: string,
  guard?: Guard,
): Promise<boolean> {
  return desk.journal.transact(async ({ db, record }) => {
    const batch = await requireBatch(db, id);
    if (batch.approval !== 'draft') return false;

    refuseUnlessPublishable(desk, batch, await transfersOfBatch(db, id, 'planned'), digest, total);
    if ((await readAnswers(db, id)).submission?.state === 'waiting') return true;

    const by = desk.principal.id;
    await record([
      ...((await guard?.(db)) ?? []),
      { kind: 'batch_submitted', batch: id, digest: approvalDigestOf(batch.review), by },
    ]);
    return true;
  });
}

/** The batch is a draft again. The approvals that it has stay valid for the same plan. */
export function withdrawSubmission({ journal }: Desk, id: string): Promise<void> {
  return journal.transact(async ({ db, record }) => {
    await requireBatch(db, id);
    if ((await readAnswers(db, id)).submission?.state !== 'waiting')
      throw new RefusedError(`Batch ${id} does not wait for approval. It may have been sent.`);
    await record([{ kind: 'batch_withdrawn', batch: id }]);
  });
}

/** Publishes each submitted batch that has its approvals. Returns the failures. */
export async function publishSubmitted(desk: Desk, only?: readonly string[]): Promise<string[]> {
  const failures: string[] = [];

  for (const waiting of await awaitingApproval(desk.journal.db)) {
    if (only && !only.includes(waiting.batch.id)) continue;

    const failure = await failureIn(() => publishIfApproved(desk, waiting));
    if (failure !== null) failures.push(failure);
  }
  return failures;
}

async function publishIfApproved(desk: Desk, { batch, submitter }: Waiting): Promise<void> {
  const { config, journal } = desk;
  const quorum = await quorumOfBatch(config, journal.db, batch);
  const count = quorum && (await countApprovals(desk, journal.db, batch, quorum));
  if (count && count.tally.given.length < count.tally.required) return;

  const member = (await desk.members(journal.db)).find(({ id }) => id === submitter);
  if (member && !member.roles.includes('operator')) {
    const message = `${member.name} submitted this batch, and is no longer an operator. Another must simulate it again and send it.`;
    return journal.transact(async ({ db, record }) => {
      if ((await changedSince(db, 'batches', [batch])).size === 0)
        await record([returnToDraft(batch, [batchProblem('policy', message)])]);
    });
  }

  // The operator typed the total on submitting.
  const { digest, payouts } = batch.review;
  await approveBatch(desk, batch.id, digest, totalToType(payouts), batch.revision);
}
