import type { Address } from 'viem';
import { must } from '../../shared/collections.ts';
import type { ConfigInput } from '../../shared/config.ts';
import { RefusedError } from '../../shared/errors.ts';
import { quoted } from '../../shared/parsed.ts';
import type { Conduct, PracticeStatus, SolverMode } from '../../shared/practice-network.ts';
import { listed } from '../../shared/words.ts';
import { across } from './across/protocol.ts';
import { cctp } from './cctp/protocol.ts';
import { misbehaving } from './conduct.ts';
import { offerConfig } from './config-file.ts';
import { installDepositAddress } from './eco/deposit-address.ts';
import { eco } from './eco/protocol.ts';
import { createGateway } from './evm/gateway.ts';
import { describeChain, installGenesis } from './evm/genesis.ts';
import { startNode } from './evm/node.ts';
import { recordOpening } from './evm/opening.ts';
import { killOrphans } from './evm/orphans.ts';
import { addressOfRole } from './evm/roles.ts';
import { type Handler, listenAs } from './loopback.ts';
import { installMarkets, MARKETS, MARKETS_CHAIN } from './markets/markets.ts';
import { openMemory } from './memory.ts';
import { openNonEvmChains } from './non-evm.ts';
import { oif } from './oif/protocol.ts';
import type { Lifetime } from './process/lifetime.ts';
import type { Protocol, Surroundings } from './protocol.ts';
import { relay } from './relay/protocol.ts';
import { NO_SOLANA } from './solana/package.ts';
import { hasTacPackage } from './tac/package.ts';
import { tac } from './tac/protocol.ts';
import { trails } from './trails/protocol.ts';
import { usdt0 } from './usdt0/protocol.ts';

const PROTOCOLS: Protocol[] = [
  eco,
  across,
  oif,
  relay,
  trails,
  cctp,
  usdt0,
  ...(hasTacPackage() ? [tac] : []),
];

export type Network = {
  status(): Promise<PracticeStatus>;
  writeConfig(): void;
  setBlockTime(seconds: number | null): Promise<void>;
  setSolver(mode: SolverMode): Promise<void>;
  setService(rail: string, conduct: Conduct): void;
  advance(seconds: number): Promise<void>;
  depositAddress(recipient: Address): Promise<Address>;
};

/** Starts every chain and stand-in. They stop, last first, when `lifetime` ends. */
export async function startNetwork(home: string, lifetime: Lifetime): Promise<Network> {
  const memory = openMemory(home);
  let blockTime: number | null = null;

  async function serve(name: string, handle: Handler): Promise<string> {
    const listener = await listenAs(name, { home, memory }, (question) => {
      lifetime.noteUse();
      return handle(question);
    });
    lifetime.defer(listener.close);
    return listener.url;
  }

  const services = new Set<string>();
  const conductOf = (rail: string): Conduct => memory.recall().services[rail] ?? { mode: 'normal' };
  const serveRail: Surroundings['serveRail'] = (rail, create) => {
    const conduct = (): Conduct => conductOf(rail);
    services.add(rail);
    return serve(rail, misbehaving(conduct, create(conduct)));
  };

  await killOrphans(home);

  const isWanted = (name: string): boolean => memory.recall().only?.includes(name) ?? true;
  const protocols = PROTOCOLS.filter(({ name }) => isWanted(name));
  const install = installing(protocols);

  const secondsAhead = (): number => memory.recall().secondsAhead;
  const now = (): number => Math.ceil(Date.now() / 1_000) + secondsAhead();
  const names = [...new Set(protocols.flatMap((protocol) => protocol.chains))];
  const { disposable = false } = memory.recall();
  const nodes = await allOrFirstError(
    names.map((name) => startNode({ home, name, now, install, lifetime, disposable })),
  );
  const chains = nodes.map(({ chain }) => chain);

  const config = {
    network: 'practice',
    chains: {} as NonNullable<ConfigInput['chains']>,
    accounts: { treasury: { address: addressOfRole('treasury'), signer: { kind: 'practice' } } },
    defaults: { account: 'treasury', ...(names.includes('base') && { fromChain: 'base' }) },
    routing: { costPerHour: '15' },
    rails: {},
  } satisfies ConfigInput;

  for (const chain of chains) {
    const gateway = createGateway(chain, () => memory.recall().openings[chain.name]);
    const url = await serve(chain.name, gateway);
    const markets = chain.name === MARKETS_CHAIN ? { markets: MARKETS } : {};
    config.chains[chain.name] = { ...describeChain(chain.name, url), ...markets };
  }

  const surroundings = { home, lifetime, disposable, secondsAhead, serve };
  const nonEvm = await openNonEvmChains(surroundings, isWanted);
  for (const [name, chain] of Object.entries(nonEvm)) {
    config.chains[name] = chain.config;
    Object.assign(config.accounts.treasury, { [name]: { address: chain.treasury } });
  }

  const solverMode = (): SolverMode => memory.recall().solver;
  const standIns = await allOrFirstError(
    protocols.map(async (protocol) => {
      const own = chains.filter(({ name }) => protocol.chains.includes(name));
      const started = await protocol.start({
        home,
        chains: own,
        nonEvm,
        solverMode,
        secondsAhead,
        serve,
        serveRail,
      });
      lifetime.defer(started.stop);
      return started;
    }),
  );
  Object.assign(config.rails, ...standIns.map(({ rails }) => rails));
  const offer = standIns.reduce<ConfigInput>((sum, { extend }) => extend?.(sum) ?? sum, config);

  for (const chain of chains) {
    const { openings } = memory.recall();
    const entry = must(offer.chains?.[chain.name]);
    const tokens = Object.values(entry.tokens).map(({ address }) => address);

    const opening = openings[chain.name] ?? (await recordOpening(chain, tokens));
    if (!openings[chain.name])
      memory.remember({ openings: { ...openings, [chain.name]: opening } });
    entry.booksFrom = opening.block;
  }

  // Write the config here: whoever asked for the start may be gone, and the next caller finds the
  // network already running.
  offerConfig(home, offer);

  return {
    async status() {
      const times = await Promise.all(chains.map((chain) => chain.time()));
      return {
        running: true,
        solver: solverMode(),
        services: Object.fromEntries([...services].sort().map((rail) => [rail, conductOf(rail)])),
        blockTime,
        time: times.length > 0 ? Math.max(...times) : now(),
        ...(isWanted('solana') && !nonEvm.solana && { warning: NO_SOLANA }),
      };
    },

    writeConfig: () => offerConfig(home, offer),

    async setBlockTime(seconds) {
      await Promise.all(nodes.map(({ miner }) => miner.setBlockTime(seconds)));
      await Promise.all(Object.values(nonEvm).map((chain) => chain.setBlockTime(seconds)));
      blockTime = seconds;
    },

    async setSolver(solver) {
      memory.remember({ solver });
      await Promise.all(standIns.map((started) => started.applySolverMode()));
    },

    setService(rail, conduct) {
      if (!services.has(rail)) {
        throw new RefusedError(
          `${quoted(rail)} has no stand-in service. ${listed([...services].sort())} have.`,
        );
      }
      memory.remember({ services: { ...memory.recall().services, [rail]: conduct } });
    },

    async depositAddress(recipient) {
      const base = protocols.includes(eco) && chains.find(({ name }) => name === 'base');
      if (!base) throw new RefusedError('This practice network does not run Eco.');
      return installDepositAddress(base, recipient);
    },

    async advance(seconds) {
      // Remembered first: a crash may then complete the jump, but never undo it.
      memory.remember({ secondsAhead: secondsAhead() + seconds });
      await Promise.all(nodes.map(({ miner }) => miner.advance(seconds)));
      await Promise.all(Object.values(nonEvm).map((chain) => chain.applyClock()));
      await Promise.all(standIns.map((started) => started.applyClock?.()));

      // Save now, so that a power cut cannot undo what has just become final.
      await Promise.all(nodes.map(({ saver }) => saver?.save()));
    },
  };
}

function installing(protocols: readonly Protocol[]): Protocol['install'] {
  return async (chain) => {
    await installGenesis(chain);
    await installMarkets(chain);
    for (const protocol of protocols) {
      if (protocol.chains.includes(chain.name)) await protocol.install(chain);
    }
  };
}

/** Unlike Promise.all, leaves nothing still starting when it fails, so that all can be stopped. */
async function allOrFirstError<T>(starts: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(starts);
  return Promise.all(starts);
}
