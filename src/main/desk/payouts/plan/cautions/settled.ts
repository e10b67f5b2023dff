import type { Draft } from '../../../../../shared/draft.ts';
import { type Problem, rowProblem } from '../../../../../shared/problem.ts';
import type { Row } from '../../../../../shared/transfer.ts';
import type { Db } from '../../../../journal/model/tables.ts';
import { predecessorsOf, transfersById } from '../../../../journal/queries/transfers.ts';
import { adviseResend } from '../../../views/resend-advice.ts';

/** Warns of rows that resend a transfer which may have been settled in another way. */
export async function settledCautions(
  db: Db,
  drafts: readonly Draft[],
  predecessors: ReadonlyMap<Row, string | null>,
): Promise<Problem[]> {
  const [stored, fresh] = await Promise.all([
    predecessorsOf(
      db,
      drafts.map(({ id }) => id),
    ),
    transfersById(
      db,
      [...predecessors.values()].filter((id) => id !== null),
    ),
  ]);
  const bySuccessor = new Map(stored.map((transfer) => [transfer.successor, transfer]));
  const byId = new Map(fresh.map((transfer) => [transfer.id, transfer]));

  return drafts.flatMap(({ id, row }) => {
    const earlier = bySuccessor.get(id) ?? byId.get(predecessors.get(row) ?? '');
    if (!earlier) return [];

    const advice = adviseResend({ ...earlier, successor: null });
    if (advice?.verdict !== 'unknown' && advice?.verdict !== 'dismissed') return [];

    const message = `It takes the place of transfer ${earlier.id}. ${earlier.standing.summary} ${advice.reason}`;
    return rowProblem(row, 'may_be_settled', message);
  });
}
