// A user's answer to a batch that was submitted.
import type { ApprovalTally } from '../../../../shared/approval.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import { requireBatch } from '../../../journal/queries/batches.ts';
import { approvalDigestOf } from '../../../journal/queries/submissions.ts';
import type { Desk } from '../../model/desk.ts';
import { type Approver, isAuthor, isCaller } from './approvers.ts';
import { type Count, countApprovals, quorumOfBatch } from './quorum.ts';

/** `digest` is of the plan that the approver was shown. Approving twice counts once. */
export function acceptBatch(desk: Desk, id: string, digest: string): Promise<ApprovalTally> {
  const by = desk.principal.id;

  return answer(desk, id, digest, ({ name, onScreen, user }, { answers }) => {
    if (!onScreen || user !== by)
      throw new RefusedError(`${name} approves this account's batches with a key alone.`);
    return answers.approvedBy.includes(by)
      ? []
      : [{ kind: 'batch_accepted', batch: id, digest, by }];
  });
}

export function rejectBatch(
  desk: Desk,
  id: string,
  digest: string,
  reason: string,
): Promise<ApprovalTally> {
  return answer(desk, id, digest, () => [
    { kind: 'batch_rejected', batch: id, digest, by: desk.principal.id, reason },
  ]);
}

/** The approver who makes the call, or why they have no say on this batch. */
export function callerIn({ principal }: Desk, { approvers, authors }: Count): Approver | string {
  const approver = approvers.find((each) => isCaller(each, principal));
  if (!approver) return "You are not among the approvers in the paying account's policy.";
  return isAuthor(approver, authors)
    ? 'You proposed or changed this batch, so others must decide on it.'
    : approver;
}

function answer(
  desk: Desk,
  id: string,
  digest: string,
  eventsOf: (approver: Approver, count: Count) => JournalEvent[],
): Promise<ApprovalTally> {
  return desk.journal.transact(async ({ db, record }) => {
    const batch = await requireBatch(db, id);
    if (batch.approval !== 'draft') throw new RefusedError(`Batch ${id} is published already.`);
    if (digest !== approvalDigestOf(batch.review))
      throw new RefusedError('The plan has changed since it was shown. Look it over again.');

    const quorum = await quorumOfBatch(desk.config, db, batch);
    if (!quorum) throw new RefusedError(`Batch ${id} has nothing that needs approvers.`);

    const count = await countApprovals(desk, db, batch, quorum);
    const { submission } = count.answers;
    if (submission?.state === 'rejected')
      throw new RefusedError(`${submission.by} has rejected batch ${id}: ${submission.reason}`);
    if (!submission) throw new RefusedError(`Batch ${id} is not submitted for approval.`);

    const approver = callerIn(desk, count);
    if (typeof approver === 'string') throw new RefusedError(approver);

    await record(eventsOf(approver, count));
    return (await countApprovals(desk, db, batch, quorum)).tally;
  });
}
