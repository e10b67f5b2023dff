import type { Review } from '../../../shared/batch.ts';
import type { Problem } from '../../../shared/problem.ts';
import type { Look } from '../../chains/look.ts';
import type { Batch } from '../../journal/records.ts';
import { transfersOfBatch } from '../../journal/transfers.ts';
import type { Desk } from '../desk.ts';
import { type Assessment, assess } from '../plan/assess.ts';
import { digestOfPlan } from '../plan/draft.ts';
import { orTrouble } from '../trouble.ts';

/**
 * The review of a batch that `faults` in one wave have stopped. It covers all that is still unsigned,
 * at today's balances, so that a shortfall is the whole sum that is missing.
 */
export async function reviewOfRest(
  desk: Desk,
  look: Look,
  batch: Batch,
  wave: Assessment,
  faults: Problem[],
): Promise<Review> {
  const rest = await transfersOfBatch(desk.journal.db, batch.id, 'planned');
  const renewed = new Map(wave.drafts.map((draft) => [draft.id, draft]));
  const drafts = rest.map((transfer) => renewed.get(transfer.id) ?? transfer);

  const whole =
    rest.length === renewed.size ? wave : await orTrouble(() => assess(desk, look, drafts));
  // Screens and commands leave out the figures of a review that covers other transfers than the unsigned.
  if ('trouble' in whole) return { ...batch.review, errors: faults };

  const shortfalls = whole.review.errors.filter(isShortfall);
  const lines = new Set(rest.map(({ row }) => row.line));
  return {
    ...whole.review,
    // The renewed quotes are not stored, and the digest names the plans that are.
    digest: digestOfPlan(rest),
    errors:
      shortfalls.length > 0
        ? [...shortfalls, ...faults.filter((each) => !isShortfall(each))]
        : faults,
    warnings: batch.review.warnings.filter(({ line }) => line === null || lines.has(line)),
  };
}

function isShortfall({ code }: Problem): boolean {
  return code === 'shortfall';
}
