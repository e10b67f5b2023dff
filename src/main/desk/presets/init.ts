import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type ConfigInput, LIVE_NETWORKS, type LiveNetwork } from '../../../shared/config.ts';
import { messageOf, RefusedError } from '../../../shared/errors.ts';
import { MAINNET } from './mainnet.ts';
import { MORE_CHAINS } from './more-chains.ts';
import { TESTNET } from './testnet.ts';

const LIVE_CONFIGS = { mainnet: MAINNET, testnet: TESTNET };

export const PRESET_CHAINS: Record<LiveNetwork, NonNullable<ConfigInput['chains']>> = {
  mainnet: { ...MAINNET.chains, ...MORE_CHAINS },
  testnet: TESTNET.chains,
};

export type NewHome = { home: string; network: LiveNetwork; chains: string[]; rails: string[] };

/** Only for the chains that have a preset. */
export function networkOfChain(id: number): LiveNetwork | undefined {
  return LIVE_NETWORKS.find((name) =>
    Object.values(PRESET_CHAINS[name]).some((each) => each.id === id),
  );
}

/** Undefined where no EVM chain of that id has a preset. */
export function coinOfPreset(id: number): string | undefined {
  const preset = LIVE_NETWORKS.flatMap((name) => Object.values(PRESET_CHAINS[name])).find(
    (each) => each.id === id && (each.kind ?? 'evm') === 'evm',
  );
  return preset && (('gasToken' in preset && preset.gasToken) || 'ETH');
}

/** The symbol under which a preset lists a token. A Solana mint has none of its own. */
export function listedSymbolOf(address: string): string | null {
  const listings = LIVE_NETWORKS.flatMap((name) => Object.values(PRESET_CHAINS[name])).flatMap(
    ({ tokens }) => Object.entries<{ address: string }>(tokens),
  );
  return listings.find(([, listing]) => listing.address === address)?.[0] ?? null;
}

export function homeBeside(home: string, network: LiveNetwork): string {
  return `${resolve(home).replace(/-(mainnet|testnet)$/, '')}-${network}`;
}

/** Writes a live network's config.json. It contacts nothing, and never replaces a file. */
export function initHome(home: string, network: LiveNetwork): NewHome {
  const config = LIVE_CONFIGS[network];

  try {
    mkdirSync(home, { recursive: true, mode: 0o700 });
    const text = `${JSON.stringify(config, null, 2)}\n`;
    writeFileSync(join(home, 'config.json'), text, { flag: 'wx', mode: 0o600, flush: true });
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    throw new RefusedError(
      code === 'EEXIST' && syscall === 'open'
        ? `${home} already has a config.json, which was left as it is. One home serves one network, so give another folder (--home DIR).`
        : `${home} cannot be used as a home (${messageOf(error)}).`,
    );
  }
  return { home, network, chains: Object.keys(config.chains), rails: Object.keys(config.rails) };
}
