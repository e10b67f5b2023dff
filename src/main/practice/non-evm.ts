import type { ConfigInput } from '../../shared/config.ts';
import type { Handler } from './loopback.ts';
import type { Lifetime } from './process/lifetime.ts';
import { openSolana, type Solana } from './solana/service.ts';
import { openTron, type Tron } from './tron/service.ts';

export type ChainSurroundings = {
  home: string;
  lifetime: Lifetime;
  /** Nothing need be saved, since the network will not be started again. */
  disposable: boolean;
  /** How far the network's clock has been advanced beyond this computer's. */
  secondsAhead(): number;
  /** Serves `handle` on a port that `name` keeps across restarts, and gives its URL. */
  serve(name: string, handle: Handler): Promise<string>;
};

/** A chain that is not EVM. Opening one only takes a port: its node starts when first used. */
export type NonEvmChain = {
  /** Its entry under `chains` in config.json. */
  config: NonNullable<ConfigInput['chains']>[string];
  /** The treasury's address there. */
  treasury: string;
  /** Resolves once it shows the time to which the network was advanced, and all so far is final. */
  applyClock(): Promise<void>;
  /** Null makes a block as soon as a transaction arrives. */
  setBlockTime(seconds: number | null): Promise<void>;
  stop(): Promise<void>;
};

/** Those that run, each under the name of its family. */
export type NonEvmChains = {
  tron?: Tron;
  solana?: Solana;
};

type Openers = {
  [Name in keyof NonEvmChains]: (surroundings: ChainSurroundings) => Promise<NonEvmChains[Name]>;
};

/** An opener gives undefined where its chain cannot run on this computer. */
const OPENERS: Openers = { tron: openTron, solana: openSolana };

/** They stop when `lifetime` ends. */
export async function openNonEvmChains(
  surroundings: ChainSurroundings,
  isWanted: (name: string) => boolean,
): Promise<NonEvmChains> {
  const opened: Record<string, NonEvmChain> = {};

  for (const [name, open] of Object.entries(OPENERS)) {
    const chain = isWanted(name) && (await open(surroundings));
    if (!chain) continue;

    surroundings.lifetime.defer(chain.stop);
    opened[name] = chain;
  }
  return opened as NonEvmChains;
}
