import { type Config, requireChain } from '../../shared/config.ts';
import { RefusedError } from '../../shared/errors.ts';
import type { Family } from '../../shared/families/family.ts';
import type { ChainConfig } from '../../shared/families/registry.ts';
import { properName } from '../../shared/words.ts';
import type { ChainAdapter, SnapshotOn } from './adapter.ts';
import { createNodeCache } from './node-cache.ts';
import { adapterOf } from './registry.ts';

/** Records give their `chainId` too, so that none is checked against another chain that has taken its name. */
export type Place = { chain: string; chainId?: number };

/**
 * Takes each chain's snapshot when first asked for it, and gives that same one from then on. Called
 * by itself, it wants an EVM chain.
 */
export type ChainViews = ((place: Place) => Promise<SnapshotOn<'evm'>>) & {
  on<F extends Family>(family: F, place: Place): Promise<SnapshotOn<F>>;
  any(place: Place): Promise<SnapshotOn<Family>>;
  /** A chain of any family, with the adapter that can read it. */
  open(place: Place): Promise<{ chain: SnapshotOn<Family>; adapter: ChainAdapter<Family> }>;
};

export type Chains = {
  views(): ChainViews;
  /** The same chains with short timeouts, for a caller that has other work to do. */
  failFast(): Chains;
};

type Connection = ReturnType<ChainAdapter<Family>['connect']>;

export function createChains(config: Config, cache = createNodeCache()): Chains {
  const connections = new Map<string, Connection>();

  async function take(
    name: string,
    chain: ChainConfig,
    failFast: boolean,
  ): Promise<SnapshotOn<Family>> {
    const adapter = await adapterOf(chain.kind);
    const connection = connections.get(name) ?? adapter.connect(name, chain, cache);
    connections.set(name, connection);
    return connection(failFast);
  }

  const chains = (failFast: boolean): Chains => ({
    failFast: () => chains(true),
    views: () => createViews(config, (name, chain) => take(name, chain, failFast)),
  });
  return chains(false);
}

function createViews(
  config: Config,
  take: (name: string, chain: ChainConfig) => Promise<SnapshotOn<Family>>,
): ChainViews {
  const taken = new Map<string, Promise<SnapshotOn<Family>>>();

  const any: ChainViews['any'] = async ({ chain: name, chainId }) => {
    const chain = requireChain(config, name);
    if (chainId !== undefined && chain.id !== chainId) {
      throw new RefusedError(
        `${properName(name)} was chain ${chainId}, but the configuration now says ${chain.id}.`,
      );
    }

    const snapshot = taken.get(name) ?? take(name, chain);
    taken.set(name, snapshot);
    return snapshot;
  };

  async function on<F extends Family>(family: F, place: Place): Promise<SnapshotOn<F>> {
    const { kind } = requireChain(config, place.chain);
    if (kind !== family) {
      throw new RefusedError(`The configuration no longer has the chain ${place.chain}.`);
    }
    return (await any(place)) as SnapshotOn<F>;
  }

  const open: ChainViews['open'] = async (place) => {
    const chain = await any(place);
    return { chain, adapter: await adapterOf(chain.config.kind) };
  };

  return Object.assign((place: Place) => on('evm', place), { on, any, open });
}
