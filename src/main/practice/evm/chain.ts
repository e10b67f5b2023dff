import { EventEmitter, once } from 'node:events';
import type { Hex } from 'viem';
import { PRACTICE_EVM_CHAINS, type PracticeEvmChain } from '../../../shared/practice-network.ts';
import { postTo } from './connections.ts';
import { type Rpc, rpcAt } from './rpc.ts';
import { createTurns } from './turns.ts';

export type Header = Record<
  'number' | 'hash' | 'parentHash' | 'timestamp' | 'gasUsed' | 'baseFeePerGas',
  Hex
>;
export type RpcCall = { id?: unknown; method: string; params: unknown[] };

type ChainEvents = {
  block: [header: Header];
  /** Someone used one of anvil's own methods, which can change anything without a block. */
  steered: [call: RpcCall];
};

/** A running chain, as the stand-ins reach it: directly, and not through its gateway. */
export type Chain = {
  name: PracticeEvmChain;
  id: number;
  events: EventEmitter<ChainEvents>;
  rpc: Rpc;
  forward(body: string): Promise<Buffer>;
  /** Runs under the chain's write lock, as must anything that changes the chain. */
  inTurn<T>(work: () => Promise<T>): Promise<T>;
  /**
   * Runs under the chain's read lock. While anvil mines, it reports the new block's state as the
   * old one's.
   */
  atRest<T>(work: () => Promise<T>): Promise<T>;
  /** For reads that every stand-in repeats. An answer is kept until the chain may have changed. */
  cached: Rpc;
  /** The stand-ins' roles whose last transactions may not be mined yet. */
  recentSenders: Set<string>;
  /** The latest block's time, in Unix seconds. */
  time(): Promise<number>;
};

export async function connectChain(name: PracticeEvmChain, port: number): Promise<Chain> {
  const rpc = rpcAt(port);
  const events = new EventEmitter<ChainEvents>().setMaxListeners(0);
  const turns = createTurns();

  const answers = new Map<string, Promise<unknown>>();
  const forget = (): void => answers.clear();

  function cached<Result>(method: string, ...params: unknown[]): Promise<Result> {
    const key = JSON.stringify([method, params]);
    const answer = answers.get(key) ?? rpc(method, ...params);
    answers.set(key, answer);
    answer.catch(forget);
    return answer as Promise<Result>;
  }

  events.on('block', forget);
  await subscribeToBlocks(port, (header) => events.emit('block', header));

  return {
    name,
    id: PRACTICE_EVM_CHAINS[name].id,
    events,
    rpc,
    cached,
    recentSenders: new Set(),
    forward: postTo(port),
    // Clear the cache now: block events arrive late, and whoever changed the chain may read it at
    // once.
    inTurn: (work) => turns.alone(() => work().finally(forget)),
    atRest: turns.together,
    time: async () => Number((await latestHeader(cached)).timestamp),
  };
}

export function latestHeader(rpc: Rpc): Promise<Header> {
  return rpc<Header>('eth_getBlockByNumber', 'latest', false);
}

/** Calls back whenever the chain may have changed. */
export function onChange(chain: Chain, listener: () => void): void {
  chain.events.on('block', listener).on('steered', listener);
}

async function subscribeToBlocks(port: number, listener: (header: Header) => void): Promise<void> {
  const socket = new WebSocket(`ws://127.0.0.1:${port}`);
  await once(socket, 'open');

  socket.send(
    JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'eth_subscribe', params: ['newHeads'] }),
  );
  await once(socket, 'message');

  socket.addEventListener('message', ({ data }) => listener(JSON.parse(data).params.result));
}
