import { type Group, must, zip } from '../../../shared/collections.ts';
import { requireChain } from '../../../shared/config.ts';
import type { Family } from '../../../shared/families/family.ts';
import type { Cursor } from '../../../shared/transfer.ts';
import { isMiss, type Stage, type TransferState } from '../../../shared/transfer-state.ts';
import { requireCurrent } from '../../chains/lag.ts';
import { behind } from '../../chains/node-errors.ts';
import type { ChainViews } from '../../chains/views.ts';
import type { AnyTransaction, Transfer } from '../../journal/model/records.ts';
import { overtakenAmong } from '../../journal/queries/log.ts';
import { readRemedies } from '../../journal/queries/remedies.ts';
import type { Followed } from '../../rails/kit/observation.ts';
import type { RailContext } from '../../rails/kit/rail.ts';
import type { Desk } from '../model/desk.ts';
import { openRail } from '../model/rail-context.ts';
import { judgeUnder, withDissent } from './dispute.ts';
import { outcomeFor } from './outcome.ts';
import { withRefusal } from './refused.ts';
import { deskStages } from './unsent.ts';

/** A signed transfer, with its transactions as the chain now shows them. */
export type Tracked = Transfer & { funded: AnyTransaction; reclaiming: boolean };

export type Observed = { standing: TransferState; cursor: Cursor | null; stale?: string };

/**
 * The stages that a transaction with no block can prove, on a chain where it is final at once. A
 * service's own stages are fetched each time.
 */
const FINAL_ONCE_SEEN: readonly Stage['name'][] = [
  'funded',
  'published',
  'fulfilled',
  'delivered',
  'refunded',
];

/** The current state of each transfer on one route. The nonce of each must have been used. */
export async function observeRoute(
  desk: Desk,
  views: ChainViews,
  transfers: Group<Tracked>,
): Promise<Observed[]> {
  const { rail, context } = await openRail(desk, views, transfers);
  requireCurrent([context.origin, context.destination], desk.realNow());

  const redirected = await readRemedies(desk.journal.db, { step: 'refund-to' });
  const followed = transfers.map((transfer) => ({
    ...follow(context, transfer),
    redirects: redirected.flatMap(
      ({ subject, payment }) => (subject === transfer.id && payment?.to) || [],
    ),
  }));

  const overtaken = await overtakenAmong(
    desk.journal.db,
    transfers.flatMap(({ funded }) => (funded.outcome?.result === 'cancelled' ? funded.id : [])),
  );

  const observations = await rail.observe(context, followed);
  return zip(transfers, zip(followed, observations)).map(
    ([transfer, [{ funding, cursor }, seen]]) => {
      const { plan, funded, reclaiming } = transfer;
      const earlier = deskStages(transfer, funded);
      const reached = {
        origin: Math.max(cursor.origin, context.origin.final.number),
        destination: Math.max(cursor.destination, context.destination.final.number),
      };

      const judged = judgeUnder(transfer.standing.ruling, {
        ...seen,
        ...context,
        plan,
        stageOrder: rail.stageOrder,
        earlier,
        funding,
        reclaiming,
      });
      const standing: TransferState = {
        ...withDissent(
          withRefusal(judged, transfer, context.origin.head.time),
          transfer.standing.dissent,
          requireChain(desk.config, plan.to.chain).rpc,
        ),
        ...(overtaken.has(funded.id) && { overtaken: true }),
      };

      if (seen.unseen) {
        // If the service does not answer, keep what it reported earlier.
        const { operation, stages } = transfer.standing;
        const last =
          operation || stages.length >= standing.stages.length ? transfer.standing : standing;
        return { standing: last, cursor: transfer.cursor, stale: seen.unseen };
      }
      return {
        standing,
        // A conflict is not stored as a stage, so the cursor stays, and its logs are read again.
        cursor: seen.conflict || standing.disputed ? transfer.cursor : reached,
      };
    },
  );
}

function follow(
  { origin, destination }: RailContext<Family, Family>,
  transfer: Tracked,
): Omit<Followed<unknown, Family, Family>, 'redirects'> {
  const { id, plan, standing, funded } = transfer;
  const cursor = transfer.cursor ?? plan.since;
  const endOf = ({ chain }: Stage): keyof Cursor =>
    chain === plan.from.chain ? 'origin' : 'destination';

  // A node that is behind the stages already seen would make them look reorged away.
  const reached = { ...cursor };
  // `isMiss` stages come from the transaction's outcome, which is read again each time.
  const seen = standing.stages.filter((stage) => stage.block !== null && !isMiss(stage));
  for (const stage of seen)
    reached[endOf(stage)] = Math.max(reached[endOf(stage)], must(stage.block));
  if (origin.head.number < reached.origin) throw behind(origin.name);
  if (destination.head.number < reached.destination) throw behind(destination.name);

  const settled = seen.filter((stage) => must(stage.block) <= cursor[endOf(stage)]);
  const finalOnceSeen = standing.stages.filter(
    ({ name, block, tx }) => block === null && tx !== null && FINAL_ONCE_SEEN.includes(name),
  );
  return {
    id,
    plan,
    funding: outcomeFor(id, must(funded.outcome)),
    attempts: funded.attempts.flatMap(({ hash, cancels }) => (cancels ? [] : hash)),
    cursor,
    settled: [...settled, ...finalOnceSeen],
    lastSeen: standing.stages,
    inDoubt: standing.status === 'attention',
    undeliverable: standing.undeliverable,
    operation: standing.operation,
  };
}
