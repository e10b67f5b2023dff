import type { PlanOptions } from '../../../../shared/batch.ts';
import { type Group, must } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import {
  asksForParts,
  byPayment,
  type Split,
  splitAmount,
  wholeOf,
} from '../../../../shared/parts.ts';
import type { PlanResult } from '../../../../shared/views.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import { fileOfBatch, requireBatch } from '../../../journal/queries/batches.ts';
import { changedSince } from '../../../journal/queries/revisions.ts';
import { predecessorsOf, transfersOfBatch } from '../../../journal/queries/transfers.ts';
import type { Desk } from '../../model/desk.ts';
import { newTransferId } from '../../model/draft.ts';
import { OVERTAKEN, untilWritten } from '../../model/optimistic-lock.ts';
import { viewPlan } from '../../views/views.ts';
import { type Fresh, isLarge, splitFresh } from './parts.ts';
import { priceRows } from './price.ts';
import { LASTING } from './replan.ts';
import { storeProposal } from './store.ts';

/** Whether a payment is large, has all its parts among `unsigned`, and is not split this way already. */
function isChangedBy(config: Config, split: Split, unsigned: Group<Transfer>): boolean {
  const [{ row }] = unsigned;
  const now = row.part?.amounts ?? [row.amount];
  if (unsigned.length < now.length || !isLarge(config, wholeOf(row))) return false;

  const wanted = splitAmount(wholeOf(row), split);
  return 'error' in wanted || wanted.value.join() !== now.join();
}

export function wouldResplit(config: Config, unsigned: readonly Transfer[], split: Split): boolean {
  return (
    asksForParts(split) && byPayment(unsigned).some((each) => isChangedBy(config, split, each))
  );
}

/**
 * Splits the large payments of a draft in which nothing is signed. A transfer's amount never changes,
 * so a new batch takes the draft's place. `planning` replaces the draft's other options.
 */
export function splitBatch(
  desk: Desk,
  id: string,
  { testFirst, tranches }: Split,
  planning?: PlanOptions,
): Promise<PlanResult> {
  const { config, journal } = desk;
  const split = { testFirst, tranches };

  return untilWritten(async () => {
    const batch = await requireBatch(journal.db, id);
    const all = await transfersOfBatch(journal.db, id);
    const unsigned = all.filter(({ standing }) => standing.status === 'planned');

    if (batch.approval !== 'draft' || all.some(({ funding }) => funding) || unsigned.length === 0)
      throw new RefusedError(
        `Batch ${id} is not an unsigned draft, so it cannot be split. Discard what is unsigned, and import its file again.`,
      );
    if (!wouldResplit(config, unsigned, split)) return viewPlan(journal.db, id);

    const ids = unsigned.map((transfer) => transfer.id);
    const earlier = await predecessorsOf(journal.db, ids);
    const predecessorOf = new Map(earlier.map((each) => [each.successor, each.id]));

    const payments = byPayment(unsigned).map((parts) => {
      const own = parts.map(
        ({ id, row }): Fresh => ({ row, predecessor: predecessorOf.get(id) ?? null }),
      );
      if (!isChangedBy(config, split, parts)) return { fresh: own, errors: [] };

      const first = must(own.find(({ row }) => !row.part?.index));
      return splitFresh([{ ...first, row: wholeOf(first.row) }], split, () => true);
    });
    const fresh = payments.flatMap((each) => each.fresh);
    const faults = payments.flatMap((each) => each.errors);
    if (faults.length > 0) return { batch: null, transfers: [], errors: faults, warnings: [] };

    const views = desk.chains.views();
    const options = { ...(planning ?? batch.options), ...split };
    const rows = fresh.map(({ row }) => ({ id: newTransferId(), row }));
    const { drafts, errors } = await priceRows(desk, views, rows, options);
    if (errors.length > 0) return { batch: null, transfers: [], errors, warnings: [] };

    const file = await fileOfBatch(journal.db, id);
    const written = await storeProposal(desk, views, {
      batch: {
        name: batch.name,
        source: batch.source,
        file: file && { digest: must(batch.fileDigest), text: file.text },
      },
      options,
      drafts,
      stored: [],
      predecessors: new Map(fresh.map(({ row, predecessor }) => [row, predecessor])),
      superseded: unsigned,
      errors: [],
      warnings: batch.review.warnings.filter(({ code }) => LASTING.includes(code)),
      holds: async (db) => (await changedSince(db, 'batches', [batch])).size === 0,
    });
    return written === OVERTAKEN ? written : viewPlan(journal.db, written);
  });
}
