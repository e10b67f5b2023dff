import { formatMoney } from '../../../../shared/amount.ts';
import { isEndorsed } from '../../../../shared/batch.ts';
import { must, zip } from '../../../../shared/collections.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { failureIn, RefusedError } from '../../../../shared/errors.ts';
import { mostSpentBy } from '../../../../shared/transfer.ts';
import type { Rerouted } from '../../../../shared/views.ts';
import { requireCurrent } from '../../../chains/lag.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import type { Batch, Transfer } from '../../../journal/model/records.ts';
import { requireBatch } from '../../../journal/queries/batches.ts';
import { listUnsigned } from '../../../journal/queries/open-transfers.ts';
import { changedSince } from '../../../journal/queries/revisions.ts';
import { transfersById } from '../../../journal/queries/transfers.ts';
import { displayOf } from '../../../rails/definitions.ts';
import { quorumOfBatch } from '../../controls/approvals/quorum.ts';
import { readChoices } from '../../model/choices.ts';
import type { Desk } from '../../model/desk.ts';
import { OVERTAKEN, untilWritten } from '../../model/optimistic-lock.ts';
import { byRoute } from '../../model/rail-context.ts';
import { viewTransfers } from '../../views/views.ts';
import { type Answer, askRails, isTaken, reasonOf } from '../plan/ask.ts';
import { howWorse, withinBoundOf } from '../plan/price.ts';
import { routesOf } from '../plan/route.ts';
import { simulate } from '../plan/simulate.ts';
import { sameOptions } from '../resend/resend.ts';

/**
 * Moves a batch's held transfers to `rail`, or each to the first other rail that accepts it. There
 * is no new approval, so none may cost more than its plan, or carry a risk that the review did not
 * name.
 */
export function rerouteHeld(desk: Desk, id: string, rail?: string): Promise<Rerouted> {
  const { journal } = desk;

  return untilWritten(async () => {
    const batch = await requireBatch(journal.db, id);
    const held = await heldIn(desk, batch);
    const unreachable = await withoutChains(desk, held);
    const movable = held.filter(({ id }) => !unreachable.has(id));

    const { drafts, reasons } = await findOffers(desk, movable, must(held[0]), rail);
    for (const [id, reason] of unreachable)
      reasons.set(id, [`Another rail would not help. ${reason}`]);

    const events: JournalEvent[] = [];
    for (const { id: transfer, plan, simulation } of await simulate(
      desk,
      desk.chains.views(),
      drafts,
    )) {
      if (simulation.ok) events.push({ kind: 'transfer_replanned', transfer, plan, simulation });
      else reasons.set(transfer, [`${displayOf(plan.rail).title}: ${simulation.reason}`]);
    }

    const isWritten = await journal.transact(async ({ db, record }) => {
      const changed = [
        ...(await changedSince(db, 'batches', [batch])),
        ...(await changedSince(db, 'transfers', held)),
      ];
      if (changed.length === 0) await record(events);
      return changed.length === 0;
    });
    if (!isWritten) return OVERTAKEN;

    const moved = held.flatMap((each) => (reasons.has(each.id) ? [] : each.id));
    return {
      transfers: await viewTransfers(journal.db, moved),
      refusals: [...reasons].map(([transfer, all]) => ({
        transfer,
        reason: all.join(' ') || 'No other rail can carry it.',
      })),
    };
  });
}

async function heldIn({ config, journal: { db } }: Desk, batch: Batch): Promise<Transfer[]> {
  const ids = (await listUnsigned(db, batch.id)).flatMap(({ id, held }) => (held ? id : []));
  if (ids.length === 0 || batch.approval === 'draft')
    throw new RefusedError(`Batch ${batch.id} has no transfer that is held.`);

  // The policy may have been tightened since the review.
  if (isEndorsed(batch.review) || (await quorumOfBatch(config, db, batch))) {
    throw new RefusedError(
      `The approvers of batch ${batch.id} signed its rails. Discard what is unsigned, and pay it again by another rail.`,
    );
  }
  return transfersById(db, ids);
}

/** Every rail needs both chains, so where a node is the cause, another rail would be held too. */
async function withoutChains(desk: Desk, held: readonly Transfer[]): Promise<Map<string, string>> {
  const views = desk.chains.failFast().views();
  const checks = byRoute(held).map(async (context) => {
    const { from, to } = context[0].plan;
    const failure = await failureIn(async () =>
      requireCurrent([await views.any(from), await views.any(to)], desk.realNow()),
    );
    return failure === null ? [] : context.map(({ id }) => [id, failure] as const);
  });
  return new Map((await Promise.all(checks)).flat());
}

/** `reasons` has every rail's refusal, for each transfer that none accepts. */
async function findOffers(
  desk: Desk,
  held: readonly Transfer[],
  sample: Transfer,
  named: string | undefined,
): Promise<{ drafts: Draft[]; reasons: Map<string, string[]> }> {
  const views = desk.chains.views();
  const reasons = new Map(held.map(({ id }): [string, string[]] => [id, []]));
  const drafts: Draft[] = [];

  const options = {
    ...(await sameOptions(desk, sample)),
    rail: named,
    rewardBps: undefined,
  };
  const choices = readChoices(desk.config, options);

  // All else stays as it was approved, the least that its actions must give included.
  let waiting = held.map((before) => {
    const { row, plan } = before;
    const free = { ...row, rail: null, fromChain: plan.from.chain, fromToken: plan.from.token };
    const routes = routesOf(desk.config, free, choices);
    if ('error' in routes) reasons.set(before.id, [routes.error]);

    const others = 'value' in routes ? routes.value.filter(({ rail }) => rail !== plan.rail) : [];
    return {
      before,
      routes: others.map((route) => ({ ...route, ...(plan.script && { script: plan.script }) })),
    };
  });
  for (;;) {
    waiting = waiting.filter(({ before, routes }) => reasons.has(before.id) && routes.length > 0);
    if (waiting.length === 0) return { drafts, reasons };

    const asked = waiting.map(({ before: { id, row }, routes }) => ({
      id,
      row,
      plan: must(routes.shift()),
    }));
    const answers = await askRails(desk, views, asked, options);

    for (const [{ before }, [{ plan }, answer]] of zip(waiting, zip(asked, answers))) {
      const refusal = refusalOf(answer, before);
      if (refusal) reasons.get(before.id)?.push(`${displayOf(plan.rail).title}: ${refusal}`);
      else {
        const draft = must(answer.draft);
        drafts.push({ ...draft, plan: withinBoundOf(before.plan, draft.plan) });
        reasons.delete(before.id);
      }
    }
  }
}

function refusalOf(answer: Answer, { plan: before }: Transfer): string | null {
  if (!isTaken(answer)) return reasonOf(answer);

  const { plan } = answer.draft;
  if (plan.spend > mostSpentBy(before)) {
    const [is, most] = [plan.spend, mostSpentBy(before)].map((amount) =>
      formatMoney({ ...plan.from, amount }),
    );
    return `it would cost ${is}, and ${most} is approved.`;
  }
  const worse = howWorse(plan, before);
  return worse && `${worse}.`;
}
