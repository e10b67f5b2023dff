// Resends many transfers as one batch. Each passes every check of a single resend, and one that fails
// any is left out with the reason, so that it does not hold up the rest.
import type { PlanOptions } from '../../../../shared/batch.ts';
import { type Group, grouped, unique, zip } from '../../../../shared/collections.ts';
import { failureIn, orFailure } from '../../../../shared/errors.ts';
import type { Row } from '../../../../shared/transfer.ts';
import type { PlanResult, ResendResult } from '../../../../shared/views.ts';
import { counted } from '../../../../shared/words.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { requireBatch } from '../../../journal/queries/batches.ts';
import { changedSince } from '../../../journal/queries/revisions.ts';
import {
  latestOf,
  requireTransfer,
  transfersById,
  transfersOfBatch,
} from '../../../journal/queries/transfers.ts';
import type { Desk } from '../../model/desk.ts';
import { newTransferId } from '../../model/draft.ts';
import { OVERTAKEN, untilWritten } from '../../model/optimistic-lock.ts';
import { demandUndelivered } from '../../tracking/proofs/require.ts';
import { refresh } from '../../tracking/refresh.ts';
import { whyNoResend } from '../../views/refusals.ts';
import { adviseResend } from '../../views/resend-advice.ts';
import { viewPlan } from '../../views/views.ts';
import { refuseIfPartFound } from '../plan/found-parts.ts';
import { priceRows } from '../plan/price.ts';
import { storeProposal } from '../plan/store.ts';
import { refuseIfFoundResent } from './duplicates.ts';
import { planOfSuccessors, railNamed, termsOfResend } from './resend.ts';

type Wanted = { rail?: string } & ({ ids: readonly string[] } | { batch: string });

type Candidate = { transfer: Transfer; row: Row; options: PlanOptions };

/** Why each transfer is left out, by its id. */
type Reasons = Map<string, string>;

const NO_PLAN: PlanResult = { batch: null, transfers: [], errors: [], warnings: [] };

/** Calling it again returns the same plan, unless more has become safe to resend meanwhile. */
export async function planResends(desk: Desk, wanted: Wanted): Promise<ResendResult> {
  const { db } = desk.journal;
  const rail = railNamed(wanted.rail);
  const named = await transfersWanted(db, wanted);
  const ids = unique(named.map(({ id }) => id));
  const unsettled = unique(
    named.flatMap((each) => (isPaid(each) && each.standing.final ? [] : each.id)),
  );

  return untilWritten(async () => {
    const unseen = unsettled.length > 0 ? (await refresh(desk, unsettled)).unseen : undefined;
    const transfers = await transfersById(db, ids);
    const reasons: Reasons = new Map();
    const candidates: Candidate[] = [];

    for (const transfer of transfers.filter(({ successor }) => successor === null)) {
      const failure = await whyLeftOut(desk, db, transfer, unseen?.get(transfer.id));
      const terms = failure
        ? { failure }
        : await orFailure(() => termsOfResend(desk, transfer, rail));
      if ('failure' in terms) reasons.set(transfer.id, terms.failure);
      else candidates.push({ transfer, ...terms });
    }

    const fresh = await planFresh(desk, candidates, reasons);
    if (fresh === OVERTAKEN) return fresh;

    const plan = fresh ?? (await earlierPlan(desk, transfers, rail, reasons));
    return { ...plan, refusals: await refusalsOf(db, ids, plan, reasons) };
  });
}

async function transfersWanted(db: Db, wanted: Wanted): Promise<Transfer[]> {
  if ('batch' in wanted) return transfersOfBatch(db, (await requireBatch(db, wanted.batch)).id);

  const transfers: Transfer[] = [];
  for (const name of wanted.ids) transfers.push(await requireTransfer(db, name));
  return transfers;
}

function isPaid({ standing }: Transfer): boolean {
  return standing.status === 'delivered' || standing.paidByRefund === true;
}

/** What a single resend only warns of is left out here, since one warning among many goes unread. */
async function whyLeftOut(
  desk: Desk,
  db: Db,
  transfer: Transfer,
  unseen?: string,
): Promise<string | null> {
  const refusal = whyNoResend(transfer, unseen);
  if (refusal) return refusal;
  if (transfer.standing.resending) return 'The desk is due to send it again by itself.';

  const advice = adviseResend(transfer);
  if (advice?.verdict !== 'safe')
    return `${advice?.reason ?? transfer.standing.summary} It can only be resent by itself.`;
  return failureIn(() => refuseIfFoundResent(desk, db, transfer));
}

/** Null if every candidate was left out. Each turn of the loop leaves out at least one more. */
async function planFresh(
  desk: Desk,
  candidates: readonly Candidate[],
  reasons: Reasons,
): Promise<PlanResult | typeof OVERTAKEN | null> {
  const views = desk.chains.views();

  for (;;) {
    const open = candidates.filter(({ transfer }) => !reasons.has(transfer.id));
    const [alike, ...others] = grouped(
      open,
      ({ options }) => `${options.account} ${options.rewardBps}`,
    );
    if (!alike) return null;

    const transfers = alike.map(({ transfer }) => transfer);
    const { rows, options } = inOneBatch(alike);
    const pairs = zip(transfers, rows);
    const unpriced = rows.map((row) => ({ id: newTransferId(), row }));
    const { drafts, errors } = await priceRows(desk, views, unpriced, options);

    const known = reasons.size;
    for (const [{ id }, row] of pairs) {
      const error = errors.find(({ line }) => line === row.line);
      if (error) reasons.set(id, error.message);
    }
    if (reasons.size > known) continue;

    for (const { transfer } of others.flat())
      reasons.set(
        transfer.id,
        'A batch has one paying account and one reward, and its own differ. Ask again to resend it in another batch.',
      );
    if (errors.length > 0) return { ...NO_PLAN, errors };

    try {
      const batch = await storeProposal(desk, views, {
        batch: { name: await nameOf(desk.journal.db, transfers), source: 'resend', file: null },
        options,
        drafts,
        stored: [],
        predecessors: new Map(pairs.map(([{ id }, row]) => [row, id])),
        superseded: [],
        errors: [],
        warnings: [],
        holds: (db) => areStillSafe(desk, db, transfers),
      });
      return batch === OVERTAKEN ? batch : await viewPlan(desk.journal.db, batch);
    } catch (error) {
      // These two checks stop the whole proposal, so they are run singly to find whom they mean.
      for (const { transfer } of others.flat()) reasons.delete(transfer.id);
      for (const [{ id }, row] of pairs) {
        const failure = await failureIn(async () => {
          await demandUndelivered(desk, views, [id]);
          await refuseIfPartFound(
            desk.journal.db,
            drafts.filter((draft) => draft.row === row),
          );
        });
        if (failure) reasons.set(id, failure);
      }
      if (reasons.size === known) throw error;
    }
  }
}

/** Where the transfers were planned with different options, each row takes its own with it. */
function inOneBatch(alike: Group<Candidate>): { rows: Row[]; options: PlanOptions } {
  // Problems are reported by line, and two batches may each have had a line 2.
  const isMixed = unique(alike.map(({ transfer }) => transfer.batch)).length > 1;
  const isUniform = unique(alike.map(({ options }) => JSON.stringify(options))).length === 1;

  const rows = alike.map(({ row, options }, index) => ({
    ...row,
    ...(isMixed && { line: index + 1 }),
    ...(!isUniform && {
      fromChain: row.fromChain ?? options.from ?? null,
      rail: row.rail ?? options.rail ?? null,
      ...(!row.rank && { rank: options.rank, withinSeconds: options.withinSeconds }),
    }),
  }));
  const [{ options }] = alike;
  const { account, rewardBps } = options;
  return { rows, options: isUniform ? options : { account, rewardBps } };
}

async function nameOf(db: Db, transfers: readonly Transfer[]): Promise<string> {
  const [only, other] = unique(transfers.map(({ batch }) => batch));
  const source = only && !other ? ` from ${(await requireBatch(db, only)).name}` : '';
  return `Resend of ${counted(transfers.length, 'transfer')}${source}`;
}

/** Runs under the write lock, so that two processes cannot both resend one transfer. */
async function areStillSafe(desk: Desk, db: Db, transfers: readonly Transfer[]): Promise<boolean> {
  if ((await changedSince(db, 'transfers', transfers)).size > 0) return false;

  // A recovery may have found a duplicate, or somebody dismissed one, while they were being priced.
  for (const transfer of await transfersById(
    db,
    transfers.map(({ id }) => id),
  ))
    if (await whyLeftOut(desk, db, transfer)) return false;
  return true;
}

/** The resend that an earlier call made. Of several, one that is unsigned comes first. */
async function earlierPlan(
  desk: Desk,
  transfers: readonly Transfer[],
  rail: string | undefined,
  reasons: Reasons,
): Promise<PlanResult> {
  const successors = await transfersById(
    desk.journal.db,
    transfers.flatMap(({ successor }) => successor ?? []),
  );
  const unsignedIn = (group: readonly Transfer[]): number =>
    group.filter(({ standing }) => standing.status === 'planned').length;
  const groups = grouped(successors, ({ batch }) => batch).sort(
    (a, b) => unsignedIn(b) - unsignedIn(a),
  );

  for (const group of groups) {
    const plan = await orFailure(() => planOfSuccessors(desk, group, rail));
    if (!('failure' in plan)) return plan;

    for (const { id, successor } of transfers)
      if (group.some((each) => each.id === successor)) reasons.set(id, plan.failure);
  }
  return NO_PLAN;
}

async function refusalsOf(
  db: Db,
  ids: readonly string[],
  plan: PlanResult,
  reasons: Reasons,
): Promise<ResendResult['refusals']> {
  const planned = new Set<string | null>(plan.transfers.map(({ id }) => id));
  const leftOut = (await transfersById(db, ids)).filter(({ successor }) => !planned.has(successor));
  const successors = await latestOf(db, leftOut);

  return leftOut.flatMap((transfer) => {
    const latest = successors.get(transfer.id);
    const resent =
      latest &&
      `It was resent as ${latest.id} in batch ${latest.batch}, which is ${latest.standing.status.replace('_', ' ')}.`;
    const reason = reasons.get(transfer.id) ?? resent;
    return reason ? { transfer: transfer.id, reason, paid: isPaid(latest ?? transfer) } : [];
  });
}
