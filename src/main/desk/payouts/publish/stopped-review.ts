import type { Review } from '../../../../shared/batch.ts';
import { must } from '../../../../shared/collections.ts';
import { orFailure } from '../../../../shared/errors.ts';
import type { Problem } from '../../../../shared/problem.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { Batch } from '../../../journal/model/records.ts';
import { transfersOfBatch } from '../../../journal/queries/transfers.ts';
import type { Desk } from '../../model/desk.ts';
import { digestOfPlan } from '../../model/draft.ts';
import { type Assessment, assess } from '../plan/assess.ts';
import { rescreened } from './approve.ts';

/**
 * The review of a batch that `errors` in one wave have stopped. It covers all that is still unsigned,
 * at today's balances, so that a shortfall is the whole sum that is missing.
 */
export async function reviewOfRest(
  desk: Desk,
  views: ChainViews,
  batch: Batch,
  wave: Assessment,
  errors: Problem[],
): Promise<Review> {
  const rest = await transfersOfBatch(desk.journal.db, batch.id, 'planned');
  const renewed = new Map(wave.drafts.map((draft) => [draft.id, draft]));
  const drafts = rest.map((transfer) => renewed.get(transfer.id) ?? transfer);

  const whole =
    rest.length === renewed.size ? wave : await orFailure(() => assess(desk, views, drafts));
  // The old review can stay: screens and commands hide its figures once they no longer match the
  // unsigned transfers.
  if ('failure' in whole)
    return { ...rescreened(batch.review, must(wave.review.screening)), errors };

  const shortfalls = whole.review.errors.filter(isShortfall);
  const lines = new Set(rest.map(({ row }) => row.line));
  return {
    ...whole.review,
    // Renewed quotes are not stored, so the digest is of the stored plans.
    digest: digestOfPlan(rest),
    errors:
      shortfalls.length > 0
        ? [...shortfalls, ...errors.filter((each) => !isShortfall(each))]
        : errors,
    warnings: batch.review.warnings.filter(({ line }) => line === null || lines.has(line)),
  };
}

function isShortfall({ code }: Problem): boolean {
  return code === 'shortfall';
}
