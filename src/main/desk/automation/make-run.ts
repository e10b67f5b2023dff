// Turns rows into a draft, and records in the same write that the run is made.
import { derivedReference, type Rule, type Run } from '../../../shared/automation.ts';
import type { PlanOptions } from '../../../shared/batch.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import type { Problem } from '../../../shared/problem.ts';
import type { Row } from '../../../shared/transfer.ts';
import { counted } from '../../../shared/words.ts';
import { encode } from '../../journal/model/json.ts';
import type { Db } from '../../journal/model/tables.ts';
import { findRule, lastRuns } from '../../journal/queries/rules.ts';
import { liveTransfers } from '../../journal/queries/transfers.ts';
import type { Desk } from '../model/desk.ts';
import { digestOfPlan, newTransferId } from '../model/draft.ts';
import type { OVERTAKEN } from '../model/optimistic-lock.ts';
import { isLarge, splitFresh } from '../payouts/plan/parts.ts';
import { priceRows } from '../payouts/plan/price.ts';
import { storeProposal } from '../payouts/plan/store.ts';

type Order = {
  /** A rule's id, or that of the batch that is repeated. */
  rule: string;
  name: string;
  run: Omit<Run, 'batch' | 'sending'>;
  rows: readonly Row[];
  options: PlanOptions;
  warnings?: Problem[];
  /** The transfer whose place the first row takes, so that nobody resends that as well. */
  predecessor?: string | undefined;
  /** The rule's digest if its authority is to send the run, or else why a person must. */
  sending: { digest: string } | { why: string | null };
  holds?(db: Db): Promise<boolean>;
};

/** Gives the draft's id. */
export async function makeRun(desk: Desk, order: Order): Promise<string | typeof OVERTAKEN> {
  const { rule, run, options, sending } = order;
  const fresh = order.rows.map((row, index) => ({
    row: { ...row, reference: derivedReference(run.prefix, row) },
    predecessor: (index === 0 && order.predecessor) || null,
  }));
  const split = splitFresh(fresh, options, (row) => isLarge(desk.config, row));
  refuseIfAny(split.errors);

  const views = desk.chains.views();
  const rows = split.fresh.map(({ row }) => ({ id: newTransferId(), row }));
  const { drafts, errors } = await priceRows(desk, views, rows, options);
  refuseIfAny(errors);

  return storeProposal(desk, views, {
    batch: { name: order.name, source: 'composed', file: null },
    options,
    drafts,
    predecessors: new Map(split.fresh.map(({ row, predecessor }) => [row, predecessor])),
    ...{ stored: [], superseded: [], errors: [], warnings: order.warnings ?? [] },
    eventsOf: (batch) => [
      {
        kind: 'rule_ran',
        rule,
        run: {
          ...run,
          batch,
          sending:
            'why' in sending
              ? { state: 'left', ...sending }
              : { state: 'pending', ...sending, plan: digestOfPlan(drafts) },
        },
      },
    ],
    async holds(db) {
      const [last] = await lastRuns(db, rule, 1);
      if ((last?.place ?? 0) !== run.place - 1 || (await order.holds?.(db)) === false) return false;

      const references = fresh.map(({ row }) => row.reference);
      const [holder] = await liveTransfers(db, 'reference', references);
      if (!holder) return true;
      throw new RefusedError(
        `Transfer ${holder.id} has the reference ${quoted(holder.row.reference ?? '')} already.`,
      );
    },
  });
}

export async function isUnchanged(db: Db, rule: Rule): Promise<boolean> {
  return encode((await findRule(db, rule.id))?.rule) === encode(rule);
}

export function refuseIfAny([first, ...rest]: readonly Problem[]): void {
  if (!first) return;

  const more =
    rest.length > 0
      ? ` There ${rest.length > 1 ? 'are' : 'is'} ${counted(rest.length, 'more error')}.`
      : '';
  throw new RefusedError(`${first.line ? `Line ${first.line}: ` : ''}${first.message}${more}`);
}
