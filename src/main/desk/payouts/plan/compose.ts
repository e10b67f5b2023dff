import type { PlanOptions } from '../../../../shared/batch.ts';
import type { Composition } from '../../../../shared/compose.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { Problem } from '../../../../shared/problem.ts';
import type { PlanResult } from '../../../../shared/views.ts';
import { spokenTime } from '../../../../shared/words.ts';
import type { Batch, Transfer } from '../../../journal/model/records.ts';
import { requireBatch } from '../../../journal/queries/batches.ts';
import { transfersOfBatch } from '../../../journal/queries/transfers.ts';
import { readChoices } from '../../model/choices.ts';
import { type Desk, failingFast } from '../../model/desk.ts';
import { newTransferId } from '../../model/draft.ts';
import { OVERTAKEN, untilWritten } from '../../model/optimistic-lock.ts';
import { refresh } from '../../tracking/refresh.ts';
import { viewPlan } from '../../views/views.ts';
import { checkComposition } from './composition.ts';
import { splitFresh } from './parts.ts';
import { settleAmount } from './preview.ts';
import { priceRows } from './price.ts';
import { storeProposal } from './store.ts';

/** Adds a transfer to a composed draft, or opens one with it. The whole draft is simulated anew. */
export async function addComposition(
  desk: Desk,
  typed: Composition,
  target: { batch: string } | { name?: string },
): Promise<PlanResult> {
  const { db } = desk.journal;
  // Matching a row can depend on whether an earlier transfer has ended.
  await refresh(failingFast(desk));

  const composition = await settleAmount(desk, {
    ...typed,
    ...('batch' in target && { beside: target.batch }),
  });

  return untilWritten(async () => {
    const batch = 'batch' in target ? await requireBatch(db, target.batch) : null;
    const all = batch ? await transfersOfBatch(db, batch.id) : [];
    const stored = all.filter(({ standing }) => standing.status === 'planned');
    const options = batch?.options ?? {
      account: payerOf(desk, typed),
      rank: typed.rank,
    };
    if (batch) refuseUnlessOpen(batch, all, payerOf(desk, typed));

    const line = Math.max(all.length, all.at(-1)?.row.line ?? 0) + 1;
    if (Array.isArray(composition))
      return refused(composition.map((error) => ({ ...error, line })));

    const checked = await checkComposition(desk, db, composition, line);
    if (Array.isArray(checked)) return refused(checked);

    const views = desk.chains.views();
    const split = splitFresh([checked], composition.split ?? {}, () => true);
    if (split.errors.length > 0) return refused(split.errors);

    const { drafts, errors } = await priceRows(
      desk,
      views,
      [...stored, ...split.fresh.map(({ row }) => ({ id: newTransferId(), row }))],
      options,
    );
    if (errors.length > 0) return refused(errors);

    const name =
      ('name' in target && target.name) || `Composed ${spokenTime(desk.now().toISOString())}`;
    const written = await storeProposal(desk, views, {
      batch: batch ?? { name, source: 'composed', file: null },
      options,
      drafts,
      stored,
      predecessors: new Map(split.fresh.map(({ row, predecessor }) => [row, predecessor])),
      again: composition.again,
      superseded: [],
      errors: [],
      warnings: [],
      async holds(inside) {
        const now = await checkComposition(desk, inside, composition, line);
        return !Array.isArray(now) && now.predecessor === checked.predecessor;
      },
    });
    return written === OVERTAKEN ? written : viewPlan(db, written);
  });
}

function payerOf({ config }: Desk, { account }: Composition): string {
  return readChoices(config, { account }).account.name;
}

function refuseUnlessOpen(
  batch: Batch,
  transfers: readonly Transfer[],
  payer: PlanOptions['account'],
): void {
  const unsigned = batch.approval === 'draft' && transfers.every(({ funding }) => funding === null);

  if (batch.source !== 'composed' || !unsigned) {
    throw new RefusedError(`Batch ${batch.id} is not a composed draft. Start a new batch.`);
  }
  if (batch.options.account !== payer) {
    throw new RefusedError(
      `Batch ${batch.id} is paid by ${batch.options.account}, and a batch has one payer. Start a new batch.`,
    );
  }
}

function refused(errors: Problem[]): PlanResult {
  return { batch: null, transfers: [], errors, warnings: [] };
}
