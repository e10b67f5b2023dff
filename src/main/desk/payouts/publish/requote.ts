import type { PlanOptions } from '../../../../shared/batch.ts';
import { zip } from '../../../../shared/collections.ts';
import type { Draft } from '../../../../shared/draft.ts';
import type { Plan } from '../../../../shared/transfer.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { Desk } from '../../model/desk.ts';
import { byRoute } from '../../model/rail-context.ts';
import { hasExpired, type Renewed, renewOffers } from '../plan/price.ts';
import { type Hold, holdOn } from './holds.ts';

/** An offer with less than this left until it must be cancelled is not worth signing. */
const LEAST_SECONDS_TO_SEND = 90;

/** A rail that refuses so many rows of a wave, and takes none, is not asked for the rest of the batch. */
const MANY_REFUSALS = 10;

/**
 * Renews a wave's expired offers. That can take minutes, so it also returns fresh chain views.
 * Plans that a signer's people were `asked` to sign are kept for as long as they can be sent.
 */
export async function requote(
  desk: Desk,
  before: ChainViews,
  drafts: readonly Draft[],
  options: PlanOptions,
  asked: ReadonlySet<Plan>,
): Promise<Renewed & { views: ChainViews }> {
  const first = await renewOffers(desk, before, drafts, options, (plan, now) =>
    asked.has(plan) ? isTooLate(plan, now) : hasExpired(plan, now),
  );
  const isUntouched = zip(drafts, first.drafts).every(([old, now]) => old.plan === now.plan);
  if (isUntouched || first.errors.length + first.unquoted.length > 0)
    return { ...first, views: before };

  // One rail's quotes may have run out while another's were asked for.
  const views = desk.chains.views();
  const second = await renewOffers(desk, views, first.drafts, options, isTooLate);
  return { ...second, views };
}

function isTooLate({ sendBy }: Plan, now: number): boolean {
  return now > sendBy - LEAST_SECONDS_TO_SEND;
}

/**
 * A refusal holds one row. A service that is down, or that refuses every row, holds the whole
 * route.
 */
export function holdsOnUnquoted(wave: readonly Draft[], unquoted: Renewed['unquoted']): Hold[] {
  const ids = new Set(unquoted.map(({ draft }) => draft.id));
  const refusedRoutes = byRoute(wave).filter(
    (context) => context.length >= MANY_REFUSALS && context.every(({ id }) => ids.has(id)),
  );
  const withContext = new Set(refusedRoutes.flat().map(({ id }) => id));

  return unquoted.map(({ draft, reason, silence }) =>
    silence || withContext.has(draft.id)
      ? holdOn(draft, reason)
      : { ...holdOn(draft, reason), id: draft.id },
  );
}
