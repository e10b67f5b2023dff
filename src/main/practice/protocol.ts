import type { ConfigInput } from '../../shared/config.ts';
import type { Conduct, PracticeEvmChain, SolverMode } from '../../shared/practice-network.ts';
import type { Chain } from './evm/chain.ts';
import type { Handler } from './loopback.ts';
import type { NonEvmChains } from './non-evm.ts';

/** A rail's contracts, and the stand-ins for whatever it runs off chain. */
export type Protocol = {
  name: string;
  /** The EVM chains that it is on. It is shown no others. */
  chains: PracticeEvmChain[];
  /** Runs at every start, and does nothing on a chain that already has the contracts. */
  install(chain: Chain): Promise<void>;
  start(surroundings: Surroundings): Promise<StandIns>;
};

export type Surroundings = {
  home: string;
  chains: Chain[];
  nonEvm: NonEvmChains;
  solverMode(): SolverMode;
  /** How far the network's clock has been advanced beyond this computer's. */
  secondsAhead(): number;
  /** Serves `handle` on a port that `name` keeps across restarts, and gives its URL. */
  serve(name: string, handle: Handler): Promise<string>;
  /** As `serve`, for a rail's service, which can be told to be slow, limit, fail or lie. */
  serveRail(rail: string, create: (conduct: () => Conduct) => Handler): Promise<string>;
};

export type StandIns = {
  /** What the desk needs in config.json to use them. */
  rails: ConfigInput['rails'];
  /** Adds what else they bring to it, such as a chain of their own. */
  extend?(config: ConfigInput): ConfigInput;
  /** Resolves once such a chain shows the time to which the network was advanced. */
  applyClock?(): Promise<void>;
  /** Resolves once nothing more will be sent under the former mode. */
  applySolverMode(): Promise<void>;
  stop(): Promise<void>;
};
