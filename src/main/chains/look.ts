import { own } from '../../shared/collections.ts';
import type { Config, TonChainConfig } from '../../shared/config.ts';
import { RefusedError } from '../../shared/errors.ts';
import type { Family } from '../../shared/transfer.ts';
import { properName } from '../../shared/words.ts';
import { type Snapshot, watchEvm } from './evm/snapshot.ts';
import type { TonSnapshot } from './ton/snapshot.ts';

export type SnapshotOn<F extends Family> = F extends 'evm' ? Snapshot : TonSnapshot;

/** Records give their `chainId` too, so that none is judged by another chain that has taken its name. */
type Place = { chain: string; chainId?: number };

/**
 * Takes each chain's snapshot when first asked for it, and gives that same one from then on. Called
 * by itself, it wants an EVM chain.
 */
export type Look = ((place: Place) => Promise<Snapshot>) & {
  ton(place: Place): Promise<TonSnapshot>;
  any(place: Place): Promise<Snapshot | TonSnapshot>;
};

export type Chains = { look(): Look };

export function createChains(config: Config): Chains {
  const [evm, ton] = [looker(config.chains, watchEvm), looker(config.tonChains, watchTonLazily)];

  return {
    look() {
      const [onEvm, onTon] = [evm(), ton()];
      const any = (place: Place): ReturnType<Look['any']> =>
        (own(config.tonChains, place.chain) ? onTon : onEvm)(place);
      return Object.assign(onEvm, { ton: onTon, any });
    },
  };
}

/** TON's libraries take a while to load, and most commands never need them. */
function watchTonLazily(name: string, config: TonChainConfig): () => Promise<TonSnapshot> {
  let take: (() => Promise<TonSnapshot>) | undefined;

  return async () => {
    take ??= (await import('./ton/snapshot.ts')).watchTon(name, config);
    return take();
  };
}

function looker<C extends { id: number }, S>(
  chains: Readonly<Record<string, C>>,
  watch: (name: string, config: C) => () => Promise<S>,
): () => (place: Place) => Promise<S> {
  const takers = new Map(Object.entries(chains).map(([name, chain]) => [name, watch(name, chain)]));

  return () => {
    const taken = new Map<string, Promise<S>>();

    return async ({ chain, chainId }) => {
      const [take, id] = [takers.get(chain), own(chains, chain)?.id];
      if (!take) throw new RefusedError(`config.json no longer has the chain ${chain}.`);
      if (chainId !== undefined && id !== chainId) {
        throw new RefusedError(
          `${properName(chain)} was chain ${chainId}, but config.json now says ${id}.`,
        );
      }

      const snapshot = taken.get(chain) ?? take();
      taken.set(chain, snapshot);
      return snapshot;
    };
  };
}
