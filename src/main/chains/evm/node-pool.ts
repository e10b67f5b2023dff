// An EVM chain's nodes, and what is known of each.
import pLimit from 'p-limit';
import { must } from '../../../shared/collections.ts';
import { createFailover, type Failover, type Reply, silent } from '../failover.ts';
import { type Head, surveyor } from '../lag.ts';
import { createNodeCache, type NodeCache } from '../node-cache.ts';
import { createSender, type Post } from '../node-sender.ts';
import { createPacer } from '../pacer.ts';
import { createLogRange, type LogRange } from './log-range.ts';
import { askerOf, type Request } from './node-reply.ts';

export type Pool = {
  failover: Failover<Node>;
  /** Compares the nodes' heads now and then, since one that lags gives no error. */
  survey(last: Head | undefined): Promise<void>;
  /** That of the node which is asked first for logs. */
  logRange(): LogRange;
  /** Runs one piece of work at a time. */
  probing<T>(work: () => Promise<T>): Promise<T>;
  /** For what is learned about the chain as a whole. */
  cache: NodeCache;
};

/** With `id`, no node is asked anything before it has said that it serves that chain. */
type PoolSettings = {
  rpc: readonly string[];
  id?: number;
  requestsPerSecond?: number | undefined;
};

type Node = {
  ask(request: Request, failFast: boolean): Promise<Reply<unknown>>;
  logRange: LogRange;
};

const COOLDOWN_MS = 30_000;

export const GET_BLOCK = 'eth_getBlockByNumber';
const LATEST: Request = { method: GET_BLOCK, params: ['latest', false] };

export function createPool(settings: PoolSettings, cache = createNodeCache()): Pool {
  const failover = createFailover(
    settings.rpc.map((url) => createNode(url, settings, cache)),
    COOLDOWN_MS,
  );

  return {
    failover,
    survey: surveyor(failover, async (node) => headIn(await node.ask(LATEST, true))),
    logRange: () => must(failover.ranked('eth_getLogs')[0]).logRange,
    probing: pLimit(1),
    cache: (key, ...rest) => cache(`${settings.rpc.join()} ${key}`, ...rest),
  };
}

function createNode(url: string, { id, requestsPerSecond }: PoolSettings, cache: NodeCache): Node {
  const post = askerOf(url);

  const checkChain: Post<unknown> = async (timeoutMs) => {
    const reply = await post({ method: 'eth_chainId' }, timeoutMs);
    if (reply.kind === 'refused') return { ...reply, kind: 'denied' };
    return reply.kind === 'answered' && Number(reply.result) !== id
      ? { kind: 'foreign', reason: `chain ${Number(reply.result)}` }
      : reply;
  };
  const pace = createPacer(url, cache, requestsPerSecond);
  const send = createSender(pace, id === undefined ? undefined : checkChain);

  /** The highest block that it has shown. */
  let reached = -1;

  async function ask(request: Request, failFast: boolean): Promise<Reply<unknown>> {
    // Asked for logs beyond its head, a node may give those that it has, and no error.
    const needed = lastBlockOfLogs(request);
    if (needed > reached) {
      const reply = await ask(LATEST, failFast);
      if (reply.kind !== 'answered') return reply;
      if (needed > reached) return silent('it is behind');
    }

    const isHeavy = request.method !== GET_BLOCK && request.method !== 'eth_chainId';
    const reply = await send((timeoutMs) => post(request, timeoutMs), failFast, isHeavy);
    if (request.method === GET_BLOCK) reached = Math.max(reached, headIn(reply)?.number ?? -1);
    return reply;
  }

  return { ask, logRange: createLogRange(url, cache) };
}

function firstParam({ params }: Request): unknown {
  return Array.isArray(params) ? params[0] : undefined;
}

/** What a node may lack: a method, or the `finalized` tag. */
export function featureOf(request: Request): string {
  return firstParam(request) === 'finalized' ? 'finalized' : request.method;
}

function lastBlockOfLogs(request: Request): number {
  if (request.method !== 'eth_getLogs') return -1;
  return Number((firstParam(request) as { toBlock: string }).toBlock);
}

function headIn(reply: Reply<unknown>): Head | null {
  if (reply.kind !== 'answered' || !reply.result) return null;

  const block = reply.result as { number?: string; timestamp?: string };
  const head = { number: Number(block.number), time: Number(block.timestamp) };
  return Number.isFinite(head.number + head.time) ? head : null;
}
