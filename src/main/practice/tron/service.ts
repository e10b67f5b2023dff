import { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';
import { UnavailableError } from '../../../shared/errors.ts';
import { PRACTICE_TRON } from '../../../shared/practice-network.ts';
import { practiceFile } from '../folder.ts';
import type { ChainSurroundings, NonEvmChain } from '../non-evm.ts';
import { toBase58, tronRole, USDT } from './addresses.ts';
import { FIRST_SOLID } from './blocks.ts';
import type { TronChain } from './chain.ts';
import type { TronNode } from './node.ts';

/** Tron before it has started. Whatever imports tronweb must be imported dynamically. */
export type Tron = NonEvmChain & {
  /** False until somebody has used the chain, so that a stand-in need not start it to poll it. */
  isInUse(): boolean;
  /** Starts the chain if it has not started, and runs `work` while it stands still. */
  use<T>(work: (chain: TronChain) => T | Promise<T>): Promise<T>;
  /** Call it before anything is awaited in a protocol's `start`. `install` runs at every start. */
  standIn(install: (chain: TronChain) => Promise<void>): void;
  /** Tells of each transaction that lands, and of each jump of the clock. */
  onChange(listener: () => void): void;
};

export async function openTron(surroundings: ChainSurroundings): Promise<Tron> {
  const { home, disposable, serve } = surroundings;
  const path = disposable ? undefined : practiceFile(home, 'tron.jsonl');
  const wasUsed = path !== undefined && existsSync(path);
  const events = new EventEmitter<{ change: [] }>();
  const installers: ((chain: TronChain) => Promise<void>)[] = [];

  let blockTime: number | null = null;
  let starting: Promise<TronNode> | undefined;
  let isStopped = false;

  async function install(chain: TronChain): Promise<void> {
    for (const installer of installers) await installer(chain);
    await chain.inTurn(() => chain.setBlockTime(blockTime));
  }

  async function started(): Promise<TronNode> {
    if (isStopped) throw new UnavailableError('The practice network is stopping.');

    starting ??= import('./node.ts').then(({ startTronNode }) =>
      startTronNode({ ...surroundings, path, install, onLanded: () => events.emit('change') }),
    );
    return starting;
  }

  const use: Tron['use'] = async (work) => {
    const { chain } = await started();
    return chain.inTurn(() => work(chain));
  };

  const url = await serve('tron', async (question) => (await started()).handle(question));
  const { kind, id, tokens } = PRACTICE_TRON;
  const isInUse = (): boolean => wasUsed || starting !== undefined;

  return {
    config: {
      kind,
      id,
      rpc: [url],
      booksFrom: FIRST_SOLID,
      tokens: { USDT: { address: toBase58(USDT), ...tokens.USDT } },
    },
    treasury: toBase58(tronRole('treasury')),
    isInUse,
    use,
    standIn: (installer) => installers.push(installer),
    onChange: (listener) => events.on('change', listener),

    async applyClock() {
      if (!isInUse()) return;

      await use((chain) => chain.finalize());
      events.emit('change');
    },

    async setBlockTime(seconds) {
      blockTime = seconds;
      if (starting) await use((chain) => chain.setBlockTime(seconds));
    },

    async stop() {
      isStopped = true;
      // A node that failed to start has stopped itself.
      await (await starting?.catch(() => undefined))?.stop();
    },
  };
}
