import type { Row } from '../../../../shared/transfer.ts';
import type { PlanResult } from '../../../../shared/views.ts';
import type { Desk } from '../../model/desk.ts';
import { newTransferId } from '../../model/draft.ts';
import type { OVERTAKEN } from '../../model/optimistic-lock.ts';
import { priceRows } from './price.ts';
import { type Proposal, storeProposal } from './store.ts';

type OneRow = Pick<Proposal, 'batch' | 'options' | 'holds'> & { row: Row; predecessor?: string };

/** Stores a row as a batch of its own, and gives its id. If it has no price, the result says why. */
export async function storeOneRow(
  desk: Desk,
  { row, predecessor, ...proposal }: OneRow,
): Promise<string | typeof OVERTAKEN | PlanResult> {
  const views = desk.chains.views();
  const rows = [{ id: newTransferId(), row }];
  const { drafts, errors } = await priceRows(desk, views, rows, proposal.options);
  if (errors.length > 0) return { batch: null, transfers: [], errors, warnings: [] };

  return storeProposal(desk, views, {
    ...proposal,
    drafts,
    predecessors: new Map(predecessor === undefined ? [] : [[row, predecessor]]),
    stored: [],
    superseded: [],
    errors: [],
    warnings: [],
  });
}
