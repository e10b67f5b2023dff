// A batch's submission to approvers and their answers, derived from the batch's few events.
import { createHash } from 'node:crypto';
import type { Rejection, Submission } from '../../../shared/approval.ts';
import { isOverLimit, type Review } from '../../../shared/batch.ts';
import type { EventOf } from '../model/events.ts';
import { decode } from '../model/json.ts';
import type { Db } from '../model/tables.ts';

const KINDS = [
  'batch_submitted',
  'batch_withdrawn',
  'batch_accepted',
  'batch_rejected',
  'batch_reviewed',
  'batch_approval',
] as const;

export type Answers = {
  /** Null unless the current plan waits for approvers, or was rejected. */
  submission: Submission | null;
  /** The ids of those who submitted the current plan, the latest last. */
  submitters: string[];
  /** The ids of the users who approved the current plan. */
  approvedBy: string[];
  /** Of this plan or an earlier one. */
  lastRejection: { rejection: Rejection; digest: string } | null;
};

/**
 * What an approval is of. Going over a daily limit changes it, so that no approval lifts a limit
 * which its approver was not told about.
 */
export function approvalDigestOf(review: Review): string {
  if (!isOverLimit(review)) return review.digest;
  return createHash('sha256').update(`${review.digest} over a daily limit`).digest('hex');
}

export async function readAnswers(db: Db, batch: string): Promise<Answers> {
  const own = db.selectFrom('events').where('subject', '=', batch);
  const first = own.select((row) => row.fn.min('seq').as('seq'));
  const rows = await own
    .select(['at', 'actor', 'data'])
    .where('kind', 'in', KINDS)
    .where('seq', '>=', first.where('kind', '=', 'batch_submitted'))
    .orderBy('seq')
    .execute();

  const answers: Answers = {
    submission: null,
    submitters: [],
    approvedBy: [],
    lastRejection: null,
  };
  let digest: string | undefined;

  for (const { at, actor: by, data } of rows) {
    const event = decode<EventOf<(typeof KINDS)[number]>>(data);

    switch (event.kind) {
      case 'batch_submitted':
        digest = event.digest;
        answers.submission = { state: 'waiting', by, at };
        answers.submitters.push(event.by);
        break;
      case 'batch_accepted':
        answers.approvedBy.push(event.by);
        break;
      case 'batch_rejected': {
        const rejection = { by, at, reason: event.reason };
        answers.lastRejection = { rejection, digest: event.digest };
        answers.submission = { state: 'rejected', ...rejection };
        answers.approvedBy = [];
        break;
      }
      case 'batch_reviewed':
        if (approvalDigestOf(event.review) !== digest)
          Object.assign(answers, { submission: null, submitters: [], approvedBy: [] });
        // Otherwise fixing the error, perhaps days later, would send the batch unasked.
        else if (event.review.errors.length > 0 && answers.submission?.state === 'waiting')
          answers.submission = null;
        break;
      case 'batch_withdrawn':
      case 'batch_approval':
        answers.submission = null;
    }
  }
  return answers;
}
