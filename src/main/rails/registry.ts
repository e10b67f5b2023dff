import type { Config } from '../../shared/config.ts';
import { RefusedError } from '../../shared/errors.ts';
import { quoted } from '../../shared/parsed.ts';
import type { DIRECT } from '../../shared/rails.ts';
import type { Plan } from '../../shared/transfer.ts';
import { listed } from '../../shared/words.ts';
import { across } from './across/rail.ts';
import { cctp, cctpToSolana } from './cctp/rail.ts';
import { type Definition, definitionOf } from './definitions.ts';
import { direct, directOnSolana, directOnTon, directOnTron } from './direct/rail.ts';
import { ECO_ROUTES } from './eco/rail.ts';
import type { AnyRail } from './kit/rail.ts';
import { lifi } from './lifi/rail.ts';
import { oif } from './oif/rail.ts';
import { relayRoutes } from './relay/rail.ts';
import { tacRoundTrip, tacToTon, tonToTac } from './tac/rail.ts';
import { trails } from './trails/rail.ts';
import { usdt0 } from './usdt0/rail.ts';

/**
 * Each rail's routes: one for each pair of families that it joins. Where a person names no rail, the
 * first that can carry a transfer gets it.
 */
const ROUTES: Record<typeof DIRECT | Definition['name'], readonly AnyRail[]> = {
  direct: [direct, directOnTon, directOnTron, directOnSolana],
  eco: ECO_ROUTES,
  across: [across],
  oif: [oif],
  lifi: [lifi],
  relay: relayRoutes,
  trails: [trails],
  tac: [tonToTac, tacToTon, tacRoundTrip],
  cctp: [cctp, cctpToSolana],
  usdt0: [usdt0],
};

export const RAILS: readonly AnyRail[] = Object.values(ROUTES).flat();

export const RAIL_NAMES: readonly string[] = Object.keys(ROUTES);

/** A rail's settings, for code that serves every rail. */
export type AnySettings = Readonly<Record<string, unknown>> & {
  /** By chain. A check-up looks for code at each address. */
  contracts?: Record<string, object>;
  allowUnverified?: boolean;
};

/** Every rail but `direct`. `settings` is undefined where config.json does not set it up. */
export function railsIn({
  rails,
}: Config): { definition: Definition; settings: AnySettings | undefined }[] {
  return RAIL_NAMES.flatMap((name) => definitionOf(name) ?? []).map((definition) => ({
    definition,
    settings: rails[definition.name],
  }));
}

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
