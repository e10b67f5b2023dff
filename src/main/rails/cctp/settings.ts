import { own } from '../../../shared/collections.ts';
import type { Config } from '../../../shared/config.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { CctpConfig, Contracts } from './definition.ts';

export type Route = Pick<CctpConfig, 'speed'> & { origin: Contracts; destination: Contracts };

export const FAST_SECONDS = 20;

/**
 * Circle's longest estimate of each origin's finality, by domain: Avalanche, Polygon, Linea, Sonic
 * and HyperEVM. Plasma's is ours, from the three blocks that Circle waits for.
 */
const STANDARD_SECONDS: Record<number, number> = {
  1: 8,
  7: 8,
  11: 32 * 3_600,
  13: 8,
  19: 5,
  33: 8,
};

/** Ethereum's, and that of the rollups that settle on it. */
const USUAL_STANDARD_SECONDS = 19 * 60;

export function routeOf({ rails }: Config, from: string, to: string): Parsed<Route> {
  if (!rails.cctp) return { error: 'config.json has no rails.cctp' };

  const { contracts, speed } = rails.cctp;
  const [origin, destination] = [own(contracts, from), own(contracts, to)];
  return origin && destination
    ? { value: { speed, origin, destination } }
    : { error: `config.json has no rails.cctp.contracts.${origin ? to : from}` };
}

export function chainOfDomain({ rails, chains }: Config, domain: number): string | undefined {
  return Object.entries(rails.cctp?.contracts ?? {}).find(
    ([chain, contracts]) => contracts.domain === domain && own(chains, chain),
  )?.[0];
}

export function standardSecondsFrom(domain: number): number {
  return STANDARD_SECONDS[domain] ?? USUAL_STANDARD_SECONDS;
}
