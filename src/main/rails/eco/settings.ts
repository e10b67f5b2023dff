import { own, unique } from '../../../shared/collections.ts';
import { type Config, requireChain } from '../../../shared/config.ts';
import { familyByForm } from '../../../shared/families/addresses.ts';
import type { AddressOn } from '../../../shared/families/family.ts';
import { FAMILIES } from '../../../shared/families/registry.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { EcoConfig } from './definition.ts';
import type { Contracts } from './intent.ts';
import type { EcoFamily } from './terms.ts';

export type Settings = Omit<EcoConfig, 'contracts'> & Contracts & { destinationProver: string };

/** What config.json pins on one chain. `portals` has every Portal, the newest first. */
export type Pinned<F extends EcoFamily> = {
  chain: string;
  family: F;
  /** Eco's id for the chain. */
  id: number;
  portal: AddressOn<F>;
  portals: AddressOn<F>[];
  prover: AddressOn<F>;
  provers: Record<string, AddressOn<F>>;
};

const SOLANA_IDS = "Eco's id for it: 1399811149 on mainnet, or 1399811150 on devnet";

/** Why `waybill init` writes no contracts on these chains, and what is needed there. */
const TO_SUPPLY = {
  evm: '',
  tron: ". Eco's sources disagree on its Portal there, so ask Eco for the portal and the prover",
  solana: `. Eco's sources disagree on its Portal there, so ask Eco for the portal and the prover, and set chainId to ${SOLANA_IDS}`,
};

export function readPinned(config: Config, chain: string): Parsed<Pinned<EcoFamily>> {
  const key = `rails.eco.contracts.${chain}`;
  const { kind: family, id } = requireChain(config, chain);
  if (family === 'ton') return { error: 'it does not serve TON' };

  const contracts = own(config.rails.eco?.contracts ?? {}, chain);
  if (!contracts) return { error: `config.json has no ${key}${TO_SUPPLY[family]}` };

  const { portal, prover, provers = {}, earlierPortals = [], chainId } = contracts;
  const portals = unique([portal, ...earlierPortals]);
  const foreign = [...portals, prover, ...Object.values(provers)].find(
    (address) => familyByForm(address) !== family,
  );
  if (foreign)
    return { error: `${key} has ${foreign}, which is not ${FAMILIES[family].addressName}` };
  if (family === 'solana' && !chainId) return { error: `${key} needs a chainId, ${SOLANA_IDS}` };

  return { value: { chain, family, id: chainId ?? id, portal, portals, prover, provers } };
}

/** Every chain whose contracts config.json pins, or those of one family. */
export function allPinned<F extends EcoFamily = EcoFamily>(
  config: Config,
  family?: F,
): Pinned<F>[] {
  return Object.keys(config.chains).flatMap((chain) => pinnedOn(config, chain, family) ?? []);
}

export function pinnedOn<F extends EcoFamily = EcoFamily>(
  config: Config,
  chain: string,
  family?: F,
): Pinned<F> | undefined {
  const pinned = readPinned(config, chain);
  const isWanted = 'value' in pinned && pinned.value.family === (family ?? pinned.value.family);
  return isWanted ? (pinned.value as Pinned<F>) : undefined;
}

/** The name of the chain that Eco knows by this id. */
export function chainWithId(config: Config, id: bigint): string | undefined {
  const idOf = (chain: string): number =>
    (pinnedOn(config, chain) ?? requireChain(config, chain)).id;
  return Object.keys(config.chains).find((chain) => BigInt(idOf(chain)) === id);
}

/** The settings for a route, from config.json. */
export function settingsFor(config: Config, from: string, to: string): Parsed<Settings> {
  if (!config.rails.eco) return { error: 'config.json has no rails.eco' };

  const [here, there] = [readPinned(config, from), readPinned(config, to)];
  if ('error' in here) return here;
  if ('error' in there) return there;

  const { contracts: _, ...rest } = config.rails.eco;
  const [origin, destination] = [here.value, there.value];
  return {
    value: {
      ...rest,
      portal: origin.portal,
      prover: own(origin.provers, to) ?? origin.prover,
      destinationPortal: destination.portal,
      destinationProver: own(destination.provers, from) ?? destination.prover,
      ids: { origin: origin.id, destination: destination.id },
    },
  };
}
