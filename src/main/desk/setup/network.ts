import { defined, picked } from '../../../shared/collections.ts';
import { addressOn, type Config, evmChain } from '../../../shared/config.ts';
import { orFailure } from '../../../shared/errors.ts';
import type { RailView } from '../../../shared/rails.ts';
import { DIRECT } from '../../../shared/rails.ts';
import type { ChainClock, NetworkView } from '../../../shared/views.ts';
import { definitionOf, displayOf } from '../../rails/definitions.ts';
import { RAIL_NAMES, RAILS } from '../../rails/registry.ts';
import type { Desk } from '../model/desk.ts';

/** What a screen may know of config.json. URLs stay out, since they can hold keys. */
export function describeNetwork(config: Config): NetworkView {
  const { network, accounts, defaults } = config;

  return {
    network,
    chains: Object.entries(config.chains).map(([name, chain]) => ({
      name,
      family: chain.kind,
      id: chain.id,
      explorer: chain.explorer ?? null,
      tokens: Object.entries(chain.tokens).map(([token, { address, decimals, kind }]) => ({
        token,
        address,
        decimals,
        ...defined({ kind }),
      })),
      gasToken: chain.gasToken,
      markets: Object.entries(evmChain(config, name)?.markets ?? {}).map(([id, market]) => ({
        id,
        ...market,
      })),
    })),
    accounts: Object.entries(accounts).map(([name, { address, ton, tron, solana, signer }]) => ({
      name,
      address: address ?? null,
      ton: ton?.address ?? null,
      tron: tron?.address ?? null,
      solana: solana?.address ?? null,
      ...(signer.kind === 'watch' && { watched: true as const }),
    })),
    defaults: { ...defaults, ...picked(config.routing, 'rank', 'costPerHour', 'withinSeconds') },
    rails: RAIL_NAMES.filter((name) => name === DIRECT || Object.hasOwn(config.rails, name)),
    railViews: Object.fromEntries(RAIL_NAMES.map((name) => [name, viewRail(name)])),
    bridge: config.rails.tac ? { ton: config.rails.tac.ton, tac: config.rails.tac.chain } : null,
  };
}

function viewRail(name: string): RailView {
  return {
    ...displayOf(name),
    hasProofs: RAILS.some((rail) => rail.name === name && rail.prove !== undefined),
    canAllowUnverified: 'allowUnverified' in (definitionOf(name)?.settings.shape ?? {}),
  };
}

export function readClocks({ config, chains }: Desk): Promise<ChainClock[]> {
  const views = chains.failFast().views();
  // `init` lists Tron and Solana for every home, and their public nodes allow few requests.
  const watched = Object.entries(config.chains).filter(
    ([, { kind }]) =>
      kind === 'evm' ||
      kind === 'ton' ||
      Object.values(config.accounts).some((account) => addressOn(account, kind)),
  );

  return Promise.all(
    watched.map(async ([chain]) => {
      const seen = await orFailure(() => views.any({ chain }));
      return 'failure' in seen
        ? { chain, time: null, block: null }
        : { chain, time: seen.head.time, block: seen.head.number };
    }),
  );
}
