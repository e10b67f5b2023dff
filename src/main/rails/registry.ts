import { unique } from '../../shared/collections.ts';
import { RefusedError } from '../../shared/errors.ts';
import { quoted } from '../../shared/parsed.ts';
import type { Plan } from '../../shared/transfer.ts';
import { listed } from '../../shared/words.ts';
import { across } from './across/rail.ts';
import { direct, directOnTon } from './direct/rail.ts';
import { eco } from './eco/rail.ts';
import type { AnyRail } from './kit/rail.ts';
import { lifi } from './lifi/rail.ts';
import { oif } from './oif/rail.ts';
import { relay } from './relay/rail.ts';
import { tacRoundTrip, tacToTon, tonToTac } from './tac/rail.ts';
import { trails } from './trails/rail.ts';

/** Where a person names no rail, the first that can carry a transfer gets it. */
export const RAILS: readonly AnyRail[] = [
  direct,
  directOnTon,
  eco,
  across,
  oif,
  lifi,
  relay,
  trails,
  tonToTac,
  tacToTon,
  tacRoundTrip,
];

export const RAIL_NAMES: readonly string[] = unique(RAILS.map(({ name }) => name));

/** Those that join the two families of chains. */
export function railsBetween({ from, to }: Pick<Plan, 'from' | 'to'>): AnyRail[] {
  return RAILS.filter(({ ends }) => ends.from === from.family && ends.to === to.family);
}

export function railOf(plan: Pick<Plan, 'rail' | 'from' | 'to'>): AnyRail {
  const rail = railsBetween(plan).find(({ name }) => name === plan.rail);
  if (!rail)
    throw new RefusedError(`${quoted(plan.rail)} is not a rail. There are ${listed(RAIL_NAMES)}.`);
  return rail;
}
