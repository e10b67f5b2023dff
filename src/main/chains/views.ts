import { own } from '../../shared/collections.ts';
import type { Config } from '../../shared/config.ts';
import { chainsOf } from '../../shared/config.ts';
import { RefusedError } from '../../shared/errors.ts';
import type { Family } from '../../shared/families/family.ts';
import type { TonChainConfig } from '../../shared/families/ton.ts';
import { properName } from '../../shared/words.ts';
import { type Snapshot, watchEvm } from './evm/snapshot.ts';
import { createNodeCache, type NodeCache } from './node-cache.ts';
import type { TonSnapshot } from './ton/snapshot.ts';

export type SnapshotOn<F extends Family> = F extends 'evm' ? Snapshot : TonSnapshot;

/** Records give their `chainId` too, so that none is judged by another chain that has taken its name. */
type Place = { chain: string; chainId?: number };

/**
 * Takes each chain's snapshot when first asked for it, and gives that same one from then on. Called
 * by itself, it wants an EVM chain.
 */
export type ChainViews = ((place: Place) => Promise<Snapshot>) & {
  ton(place: Place): Promise<TonSnapshot>;
  any(place: Place): Promise<Snapshot | TonSnapshot>;
};

export type Chains = {
  views(): ChainViews;
  /** The same chains, for a caller with other work to do: one that hangs is soon unavailable. */
  failFast(): Chains;
};

type Take<S> = (failFast: boolean) => Promise<S>;

export function createChains(config: Config, cache = createNodeCache()): Chains {
  const evm = looker(chainsOf(config, 'evm'), (name, chain) => watchEvm(name, chain, cache));
  const ton = looker(chainsOf(config, 'ton'), (name, chain) => watchTonLazily(name, chain, cache));

  const chains = (failFast: boolean): Chains => ({
    failFast: () => chains(true),

    views() {
      const [onEvm, onTon] = [evm(failFast), ton(failFast)];
      const any = (place: Place): ReturnType<ChainViews['any']> =>
        (own(chainsOf(config, 'ton'), place.chain) ? onTon : onEvm)(place);
      return Object.assign(onEvm, { ton: onTon, any });
    },
  });
  return chains(false);
}

/** TON's libraries take a while to load, and most commands never need them. */
function watchTonLazily(name: string, config: TonChainConfig, cache: NodeCache): Take<TonSnapshot> {
  let take: Take<TonSnapshot> | undefined;

  return async (failFast) => {
    const { watchTon } = await import('./ton/snapshot.ts');
    take ??= watchTon(name, config, cache);
    return take(failFast);
  };
}

function looker<C extends { id: number }, S>(
  chains: Readonly<Record<string, C>>,
  watch: (name: string, config: C) => Take<S>,
): (failFast: boolean) => (place: Place) => Promise<S> {
  const takers = new Map(Object.entries(chains).map(([name, chain]) => [name, watch(name, chain)]));

  return (failFast) => {
    const taken = new Map<string, Promise<S>>();

    return async ({ chain, chainId }) => {
      const [take, id] = [takers.get(chain), own(chains, chain)?.id];
      if (!take) throw new RefusedError(`config.json no longer has the chain ${chain}.`);
      if (chainId !== undefined && id !== chainId) {
        throw new RefusedError(
          `${properName(chain)} was chain ${chainId}, but config.json now says ${id}.`,
        );
      }

      const snapshot = taken.get(chain) ?? take(failFast);
      taken.set(chain, snapshot);
      return snapshot;
    };
  };
}
