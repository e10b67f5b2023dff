import type { PlanOptions } from '../../../shared/batch.ts';
import { zip } from '../../../shared/collections.ts';
import type { Look } from '../../chains/look.ts';
import type { Desk } from '../desk.ts';
import { byLane } from '../lanes.ts';
import type { Draft } from '../plan/draft.ts';
import { type Renewed, renewOffers } from '../plan/price.ts';
import { type Hold, holdOn } from './holds.ts';

/** An offer with less than this left until it must be cancelled is not worth signing. */
const LEAST_SECONDS_TO_SEND = 90;

/** A rail that refuses so many rows of a wave, and takes none, is not asked for the rest of the batch. */
const MANY_REFUSALS = 10;

/** Renews a wave's expired offers. That can take minutes, so it also gives the chains as they then are. */
export async function requote(
  desk: Desk,
  before: Look,
  drafts: readonly Draft[],
  options: PlanOptions,
): Promise<Renewed & { look: Look }> {
  const first = await renewOffers(desk, before, drafts, options);
  const isUntouched = zip(drafts, first.drafts).every(([old, now]) => old.plan === now.plan);
  if (isUntouched || first.errors.length + first.unquoted.length > 0)
    return { ...first, look: before };

  // One rail's quotes may have run out while another's were asked for.
  const look = desk.chains.look();
  const second = await renewOffers(
    desk,
    look,
    first.drafts,
    options,
    ({ sendBy }, now) => now > sendBy - LEAST_SECONDS_TO_SEND,
  );
  return { ...second, look };
}

/** A refusal holds its own row. A silent service, or one that refuses a whole lane, holds the route. */
export function holdsOnUnquoted(wave: readonly Draft[], unquoted: Renewed['unquoted']): Hold[] {
  const ids = new Set(unquoted.map(({ draft }) => draft.id));
  const refusedLanes = byLane(wave).filter(
    (lane) => lane.length >= MANY_REFUSALS && lane.every(({ id }) => ids.has(id)),
  );
  const withLane = new Set(refusedLanes.flat().map(({ id }) => id));

  return unquoted.map(({ draft, reason, silence }) =>
    silence || withLane.has(draft.id)
      ? holdOn(draft, reason)
      : { ...holdOn(draft, reason), id: draft.id },
  );
}
