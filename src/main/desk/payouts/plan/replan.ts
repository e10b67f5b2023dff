import { RefusedError } from '../../../../shared/errors.ts';
import type { ProblemCode } from '../../../../shared/problem.ts';
import type { PlanResult } from '../../../../shared/views.ts';
import { requireBatch } from '../../../journal/queries/batches.ts';
import { transfersOfBatch } from '../../../journal/queries/transfers.ts';
import type { Desk } from '../../model/desk.ts';
import { OVERTAKEN, untilWritten } from '../../model/optimistic-lock.ts';
import { viewPlan } from '../../views/views.ts';
import { priceRows, renewOffers } from './price.ts';
import { storeProposal } from './store.ts';

/** Warnings about the file itself, which replanning does not change. */
export const LASTING: readonly ProblemCode[] = [
  'unknown_column',
  'file_changed',
  'comment_changed',
  'ignored',
  'decimal_mark',
  'assumed',
  'named',
  'already_paid',
  'missing_payee',
];

/**
 * Simulates a batch's unsigned transfers afresh, for a new approval. With `keepPrices`, none may
 * come to cost more than it was planned to. Without it, `from` may give another origin. A batch
 * that is being signed is left as it is.
 */
export function replanBatch(
  desk: Desk,
  id: string,
  keepPrices: boolean,
  from?: string,
): Promise<PlanResult> {
  const { db } = desk.journal;

  return untilWritten(async () => {
    const batch = await requireBatch(db, id);
    const stored = await transfersOfBatch(db, id, 'planned');
    if (batch.approval === 'approved' || stored.length === 0) return viewPlan(db, id);

    const views = desk.chains.views();
    const { review } = batch;
    const options = from && !keepPrices ? { ...batch.options, from } : batch.options;
    const renewed = keepPrices ? await renewOffers(desk, views, stored, options) : null;
    for (const { silence } of renewed?.unquoted ?? []) if (silence) throw silence;
    const priced = renewed ?? (await priceRows(desk, views, stored, options));
    // The draft stays as it was, since it may be good from its own origin.
    if (from && priced.errors[0]) throw new RefusedError(priced.errors[0].message);

    const written = await storeProposal(desk, views, {
      batch,
      options,
      drafts: priced.errors.length > 0 ? stored : priced.drafts,
      stored,
      predecessors: new Map(),
      superseded: [],
      errors: priced.errors,
      warnings: review.warnings.filter(({ code }) => LASTING.includes(code)),
      holds: async () => true,
    });
    return written === OVERTAKEN ? written : viewPlan(db, id);
  });
}
