import type { PlanOptions } from '../../../../shared/batch.ts';
import { grouped, unique } from '../../../../shared/collections.ts';
import { batchProblem } from '../../../../shared/problem.ts';
import type { Row } from '../../../../shared/transfer.ts';
import { counted } from '../../../../shared/words.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { BatchEvent, JournalEvent } from '../../../journal/model/events.ts';
import type { Batch, Transfer } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { authorsOf } from '../../../journal/queries/approvals.ts';
import { requireBatch } from '../../../journal/queries/batches.ts';
import { changedSince } from '../../../journal/queries/revisions.ts';
import { isAuto } from '../../model/choices.ts';
import type { Desk } from '../../model/desk.ts';
import { newBatchId } from '../../model/draft.ts';
import { OVERTAKEN } from '../../model/optimistic-lock.ts';
import { demandUndelivered } from '../../tracking/proofs/require.ts';
import { discardEvent, plannedState } from '../../tracking/unsent.ts';
import { settledCautions } from './cautions/settled.ts';
import { refuseIfPartFound } from './found-parts.ts';
import { savingOf } from './origins/advice.ts';
import { type ForReview, reviewDrafts } from './review.ts';

type NewBatch = Pick<Extract<BatchEvent, { kind: 'batch_opened' }>, 'name' | 'source' | 'file'>;

/** Priced transfers, and where in the journal they go. */
export type Proposal = ForReview & {
  batch: Batch | NewBatch;
  options: PlanOptions;
  /** Those of `drafts` that the journal has, as they were read. The rest are new. */
  stored: readonly Transfer[];
  predecessors: ReadonlyMap<Row, string | null>;
  /** Its new rows are said to be new payments. Left out, `options` says. */
  again?: boolean;
  /** Events to record in the same write. */
  alongside?: readonly JournalEvent[];
  /** More of them, which need the batch's id. */
  eventsOf?(batch: string): JournalEvent[];
  /** Whether the records that it was based on are unchanged. It is called under the write lock. */
  holds(db: Db): Promise<boolean>;
};

/** Simulates a proposal and stores it as a draft, even if it has errors. Returns the batch's id. */
export async function storeProposal(
  desk: Desk,
  views: ChainViews,
  proposal: Proposal,
): Promise<string | typeof OVERTAKEN> {
  const { batch: target, options, stored, predecessors, superseded } = proposal;
  // Every way of paying a transfer again comes through here: a resend, a file, a composed row.
  await demandUndelivered(
    desk,
    views,
    [...predecessors.values()].filter((id) => id !== null),
  );
  const warnings = [
    ...proposal.warnings,
    ...(await settledCautions(desk.journal.db, proposal.drafts, predecessors)),
  ];
  const { drafts, review } = await reviewDrafts(desk, views, { ...proposal, warnings });
  const isFixed = target.source === 'file' && !options.rail && !isAuto(desk.config, options.from);
  const saving = isFixed && (await savingOf(desk, views, drafts, review));
  if (saving) review.saving = saving;

  const batch = 'id' in target ? target.id : newBatchId();
  const at = desk.now().toISOString();
  const by = desk.principal.id;
  const known = new Set(stored.map(({ id }) => id));

  const transfers = drafts.map(({ id, row, plan, simulation }): JournalEvent => {
    if (known.has(id)) return { kind: 'transfer_replanned', transfer: id, plan, simulation };

    const origins = {
      batch,
      standing: plannedState(at),
      predecessor: predecessors.get(row) ?? null,
    };
    return { kind: 'transfer_planned', transfer: id, row, plan, simulation, ...origins };
  });

  return desk.journal.transact(async ({ db, record }) => {
    const changed = [
      ...(await changedSince(db, 'batches', 'id' in target ? [target] : [])),
      ...(await changedSince(db, 'transfers', [...stored, ...superseded])),
    ];
    if (changed.length > 0 || !(await proposal.holds(db))) return OVERTAKEN;

    const fresh = drafts.filter(({ id }) => !known.has(id));
    if (!(proposal.again ?? options.again)) await refuseIfPartFound(db, fresh);

    const coauthors: string[] = [];
    const earlier = superseded.map((each) => each.batch).concat(options.editOf ?? []);
    for (const other of unique(earlier)) coauthors.push(...(await authorsOf(db, other)).ids);
    const authors = { by, ...(coauthors.length > 0 && { coauthors: unique(coauthors) }) };

    await record([
      'id' in target
        ? { kind: 'batch_reviewed', batch, options, review, ...authors }
        : { kind: 'batch_opened', batch, ...target, options, review, ...authors },
      // Before the new transfers, which may take their references.
      ...(await giveWay(db, superseded, batch, at, by)),
      ...transfers,
      ...(proposal.alongside ?? []),
      ...(proposal.eventsOf?.(batch) ?? []),
    ]);
    return batch;
  });
}

async function giveWay(
  db: Db,
  superseded: readonly Transfer[],
  successor: string,
  at: string,
  by: string,
): Promise<JournalEvent[]> {
  const events: JournalEvent[] = superseded.map((transfer) =>
    discardEvent(transfer, at, `Batch ${successor} took its place before it was signed.`),
  );

  for (const losses of grouped(superseded, ({ batch }) => batch)) {
    const { id, options, review } = await requireBatch(db, losses[0].batch);
    const message = `Batch ${successor} took over ${counted(losses.length, 'transfer')} from this one. Plan the rest again.`;
    const errors = [batchProblem('superseded', message)];
    events.push({ kind: 'batch_reviewed', batch: id, options, review: { ...review, errors }, by });
  }
  return events;
}
