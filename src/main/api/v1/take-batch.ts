// A request is imported as a payout file, so all that keeps a file from being paid twice holds for it.
import { defined } from '../../../shared/collections.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { planDocument } from '../../../shared/plan-document.ts';
import { batchProblem, type Problem } from '../../../shared/problem.ts';
import { totalToType } from '../../../shared/typed-total.ts';
import type { BatchView, PlanResult } from '../../../shared/views.ts';
import type { Desk } from '../../desk/model/desk.ts';
import { planFile } from '../../desk/payouts/plan/plan-file.ts';
import { publishWhenAllowed } from '../../desk/payouts/publish/submit.ts';
import { viewBatch } from '../../desk/views/views.ts';
import type { BatchRequest } from './schemas.ts';

export async function takeBatch(desk: Desk, request: BatchRequest): Promise<PlanResult> {
  const { name = 'API request', account, publish, total, rates } = request;
  const file = { name, text: fileOf(request) };
  // A system repeats a request by itself, which must not undo a person's pause or discard.
  const planned = await planFile(desk, file, defined({ account, rates }), { keepsStopped: true });

  const { batch, transfers, errors } = planned;
  // Rows that were taken before can belong to another's batch, which is not this caller's to publish.
  const isUnsigned = transfers.some(
    (each) => each.batch === batch?.id && each.status === 'planned',
  );
  if (!publish || batch?.approval !== 'draft' || errors.length > 0 || !isUnsigned) return planned;

  const refusals = await refusalsOfPublishing(desk, batch, total);
  const after = await viewBatch(desk.journal.db, batch.id);
  const own = after.review.errors;
  return { ...planned, batch: after, errors: own.length > 0 ? own : refusals };
}

async function refusalsOfPublishing(
  desk: Desk,
  { id, review }: BatchView,
  // Mainnet's typed total is a check on a person's eyes. A system may leave it out.
  total = totalToType(review.payouts),
): Promise<Problem[]> {
  try {
    await publishWhenAllowed(desk, id, review.digest, total);
    return [];
  } catch (error) {
    if (error instanceof RefusedError) return [batchProblem('policy', error.message)];
    throw error;
  }
}

/** A row to a line, so that a problem's line is its row's place in the request. */
function fileOf({ transfers }: BatchRequest): string {
  // In a file, 1.250 could be over a thousand. Here the point is certain, and a zero says so.
  const rows = transfers.map(({ amount, ...row }) =>
    JSON.stringify({ ...row, amount: amount?.replace(/\.\d{3}$/, '$&0') }),
  );
  return `[${rows.join(',\n')}]`;
}

/** As `plan --json`, and where the batch stands. */
export function answerOf(result: PlanResult): object {
  const { approval = null, submission = null } = result.batch ?? {};
  const asked = submission && (submission.state === 'waiting' ? 'submitted' : 'rejected');
  return { ...planDocument(result), approval: asked ?? approval, submission };
}
