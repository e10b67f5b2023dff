import type { Submission } from '../../../../shared/approval.ts';
import type { Batch } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { onceSubmitted } from '../../../journal/queries/batches.ts';
import { readAnswers } from '../../../journal/queries/submissions.ts';

/** `submitter` is a user's id. `submission.at` is when the wait began. */
export type Waiting = { batch: Batch; submission: Submission; submitter: string | undefined };

/** The batches that are submitted, and neither sent nor rejected. Oldest first. */
export async function awaitingApproval(db: Db): Promise<Waiting[]> {
  const waiting: Waiting[] = [];

  for (const batch of await onceSubmitted(db)) {
    const { submission, submitters } = await readAnswers(db, batch.id);
    if (submission?.state === 'waiting')
      waiting.push({ batch, submission, submitter: submitters.at(-1) });
  }
  return waiting;
}
