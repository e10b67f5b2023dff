import { type Address, zeroHash } from 'viem';
import { own, unique } from '../../../shared/collections.ts';
import { type Config, evmChain } from '../../../shared/config.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { tryReadAll } from '../../chains/evm/multicall.ts';
import type { RailContext } from '../kit/rail.ts';
import { claimantOf, provenDestination } from './contracts.ts';
import type { EcoConfig } from './definition.ts';
import type { Contracts } from './intent.ts';

export type Settings = Omit<EcoConfig, 'contracts'> & Contracts & { destinationProver: Address };

type Pinned = { portal: Address; prover: Address; earlierPortals?: Address[] };

/** The contracts that config.json pins on an EVM chain. */
export function pinnedOn(config: Config, chain: string): Pinned | undefined {
  const contracts = evmChain(config, chain) && own(config.rails.eco?.contracts ?? {}, chain);
  return contracts as Pinned | undefined;
}

/** Every Portal that config.json pins on a chain, the newest first. */
export function portalsOn(config: Config, chain: string): Address[] {
  const contracts = pinnedOn(config, chain);
  return contracts ? unique([contracts.portal, ...(contracts.earlierPortals ?? [])]) : [];
}

/** The settings for a route, from config.json. */
export function settingsFor(config: Config, from: string, to: string): Parsed<Settings> {
  const { rails } = config;
  if (!rails.eco) return { error: 'config.json has no rails.eco' };

  const { contracts: _, ...rest } = rails.eco;
  const [origin, destination] = [pinnedOn(config, from), pinnedOn(config, to)];
  if (!origin || !destination) {
    return { error: `config.json has no rails.eco.contracts.${origin ? to : from}` };
  }
  return {
    value: {
      ...rest,
      ...origin,
      destinationPortal: destination.portal,
      destinationProver: destination.prover,
    },
  };
}

/** A route's settings, after checking that each contract responds as that kind of contract. */
export async function checkedSettings(
  context: Pick<RailContext, 'origin' | 'destination' | 'config'>,
): Promise<Parsed<Settings>> {
  const { origin, destination, config } = context;
  const settings = settingsFor(config, origin.name, destination.name);
  if ('error' in settings) return settings;

  const { portal, prover, destinationPortal } = settings.value;
  const [[here, proof], [there]] = await Promise.all([
    tryReadAll(origin, [claimantOf(portal, zeroHash), provenDestination(prover, zeroHash)]),
    tryReadAll(destination, [claimantOf(destinationPortal, zeroHash)]),
  ]);

  if (here === null) return { error: notAPortal(origin.name, portal) };
  if (there === null) return { error: notAPortal(destination.name, destinationPortal) };

  // The Portal takes any address as the prover, and a refund then reverts for ever.
  if (proof === null) {
    return {
      error:
        `rails.eco.contracts.${origin.name}.prover (${prover}) does not answer as a prover, ` +
        'so the money could never be refunded.',
    };
  }
  return settings;
}

function notAPortal(chain: string, address: string): string {
  return `rails.eco.contracts.${chain}.portal (${address}) does not answer as Eco's Portal.`;
}
