import { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';
import { PRACTICE_SOLANA } from '../../../shared/practice-network.ts';
import { practiceFile } from '../folder.ts';
import { json } from '../loopback.ts';
import type { ChainSurroundings, NonEvmChain } from '../non-evm.ts';
import { solanaAddressOf, usdcMint } from './addresses.ts';
import { FIRST_SLOT } from './blocks.ts';
import type { SolanaChain } from './chain.ts';
import { hasLitesvm } from './package.ts';
import type { Program } from './program.ts';

/** Solana before it has started. Whatever imports @solana/kit must be imported dynamically. */
export type Solana = NonEvmChain & {
  /** False until somebody has used the chain, so that a stand-in need not start it to poll it. */
  isInUse(): boolean;
  /** Starts the chain, if it has not started. */
  open(): Promise<SolanaChain>;
  /** Call it before anything is awaited in a protocol's `start`. `load` runs as the chain starts. */
  standIn(load: () => Promise<Program[]>): void;
  /** Tells of each transaction that lands, and of each jump of the clock. */
  onChange(listener: () => void): void;
};

type Started = { chain: SolanaChain; answer(body: string): unknown };

export async function openSolana(surroundings: ChainSurroundings): Promise<Solana | undefined> {
  if (!hasLitesvm()) return undefined;

  const { home, disposable, secondsAhead, serve } = surroundings;
  const path = disposable ? undefined : practiceFile(home, 'solana.jsonl');
  const wasUsed = path !== undefined && existsSync(path);
  const events = new EventEmitter<{ change: [] }>();
  const loaders: (() => Promise<Program[]>)[] = [];

  let blockTime: number | null = null;
  let starting: Promise<Started> | undefined;

  async function start(): Promise<Started> {
    const { startChain } = await import('./chain.ts');
    const { installGenesis } = await import('./genesis.ts');
    const { createRpc } = await import('./rpc.ts');
    const programs = (await Promise.all(loaders.map((load) => load()))).flat();

    const now = (): number => Date.now() + secondsAhead() * 1_000;
    const chain = startChain({ path, now, programs, onChange: () => events.emit('change') });
    installGenesis(chain);
    for (const program of programs) program.install?.(chain);
    chain.setBlockTime(blockTime);

    return { chain, answer: createRpc(chain) };
  }

  function started(): Promise<Started> {
    starting ??= start();
    return starting;
  }

  const url = await serve('solana', async ({ method, body }) =>
    method === 'POST'
      ? json(200, (await started()).answer(body))
      : json(405, { error: 'Send JSON-RPC by POST.' }),
  );

  const { kind, id, tokens } = PRACTICE_SOLANA;
  const isInUse = (): boolean => wasUsed || starting !== undefined;
  const open = async (): Promise<SolanaChain> => (await started()).chain;

  return {
    config: {
      kind,
      id,
      rpc: [url],
      booksFrom: FIRST_SLOT,
      tokens: { USDC: { address: usdcMint(), ...tokens.USDC } },
    },
    treasury: solanaAddressOf('treasury'),
    isInUse,
    open,
    standIn: (load) => loaders.push(load),
    onChange: (listener) => events.on('change', listener),

    async applyClock() {
      if (isInUse()) (await open()).leap();
    },

    async setBlockTime(seconds) {
      blockTime = seconds;
      if (starting) (await open()).setBlockTime(seconds);
    },

    // Each change is saved as it is made, and no timer runs.
    stop: async () => {},
  };
}
