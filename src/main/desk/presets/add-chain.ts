import { own } from '../../../shared/collections.ts';
import type { Config, ConfigInput, Network } from '../../../shared/config.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import type { ChainPreset } from '../../../shared/settings.ts';
import { listed } from '../../../shared/words.ts';
import { railPresets } from '../../rails/definitions.ts';
import { PRESET_CHAINS } from './init.ts';

type Home = Pick<ConfigInput, 'network' | 'chains'> & { rails?: object };
type RailEntry = { contracts?: Record<string, object> };

/** The presets that a home lacks, by name and by id. */
export function presetsFor(home: Home | Config): ChainPreset[] {
  const taken = Object.entries<{ id: number }>(home.chains ?? {});

  return Object.entries(chainsOn(home.network))
    .filter(([name, { id }]) =>
      taken.every(([other, chain]) => other.toLowerCase() !== name && chain.id !== id),
    )
    .map(([name, { id, tokens }]) => ({
      name,
      id,
      tokens: Object.keys(tokens),
      rails: contractsFor(home, name).map(({ rail }) => rail),
    }));
}

/** Adds a chain with its tokens, and its contracts on the rails that the file already has. */
export function addPresetChain(file: ConfigInput, name: string): void {
  const chain = own(chainsOn(file.network), name);
  const open = presetsFor(file).map((preset) => preset.name);

  if (!chain) {
    const others = open.length > 0 ? ` Choose from ${listed(open)}.` : '';
    throw new RefusedError(`There is no preset for ${quoted(name)} on ${file.network}.${others}`);
  }
  if (!open.includes(name))
    throw new RefusedError(`The configuration already has ${name}, or its id ${chain.id}.`);

  file.chains = { ...file.chains, [name]: structuredClone(chain) };
  // Contracts that somebody has pinned by hand are kept.
  for (const { entry, contracts } of contractsFor(file, name))
    entry.contracts = { ...entry.contracts, [name]: own(entry.contracts ?? {}, name) ?? contracts };
}

function chainsOn(network: Network): NonNullable<ConfigInput['chains']> {
  return network === 'practice' ? {} : PRESET_CHAINS[network];
}

function contractsFor(
  { network, rails = {} }: Home | Config,
  chain: string,
): { rail: string; entry: RailEntry; contracts: object }[] {
  if (network === 'practice') return [];

  return Object.entries(railPresets(network, [chain])).flatMap(([rail, preset]) => {
    const entry = own(rails as Record<string, RailEntry>, rail);
    const contracts = own((preset as RailEntry).contracts ?? {}, chain);
    return entry && contracts ? { rail, entry, contracts } : [];
  });
}
