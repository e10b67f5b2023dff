// Keeps a chain's nodes in the order in which they are worth asking.
import pLimit from 'p-limit';
import { must } from '../../../shared/collections.ts';
import { type Head, lags, surveyor } from '../lag.ts';
import { createNodeCache, type NodeCache } from '../node-cache.ts';
import { createPacer, type Pacer } from '../pacer.ts';
import { createStallBreaker, NODE_STALL_MS, STALLED, type StallBreaker } from '../stall.ts';
import { createLogRange, type LogRange } from './log-range.ts';
import { type Ask, askerOf, type Reply, type Request } from './node-reply.ts';

export type Pool = {
  size: number;
  /** Asks each node at most once. The last reply is the answer, if there is one. */
  round(request: Request, failFast: boolean): Promise<Reply[]>;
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
export type PoolSettings = {
  rpc: readonly string[];
  id?: number;
  requestsPerSecond?: number | undefined;
};

type Node = {
  ask: Ask;
  pace: Pacer;
  stalls: StallBreaker;
  logRange: LogRange;
  /** Whether it has said that it serves this chain. */
  checked: boolean;
  /** The highest block that it has shown. */
  reached: number;
  /** Until then it is asked only when no other node replies. */
  restsUntil: number;
  /** What it refused, and another node then served. */
  lacks: Set<string>;
};

const REST_MS = 30_000;

const LATEST: Request = { method: 'eth_getBlockByNumber', params: ['latest', false] };

export function createPool(
  { rpc: urls, id, requestsPerSecond }: PoolSettings,
  cache = createNodeCache(),
): Pool {
  let order = urls.map(
    (url): Node => ({
      ask: askerOf(url),
      pace: createPacer(url, cache, requestsPerSecond),
      stalls: createStallBreaker(),
      logRange: createLogRange(url, cache),
      checked: id === undefined,
      reached: -1,
      restsUntil: 0,
      lacks: new Set(),
    }),
  );

  /** It stays at the back after its rest, so the desk keeps to one node for as long as that serves. */
  function sendBack(node: Node): void {
    node.restsUntil = performance.now() + REST_MS;
    order = [...order.filter((each) => each !== node), node];
  }

  async function ask(node: Node, request: Request, failFast: boolean): Promise<Reply> {
    if (!node.checked) {
      const reply = await send(node, { method: 'eth_chainId' }, failFast);
      if (reply.kind !== 'answered') return reply;
      if (Number(reply.result) !== id)
        return { kind: 'foreign', reason: `${Number(reply.result)}` };
      node.checked = true;
    }

    // Asked for logs beyond its head, a node may give those that it has, and no error.
    const needed = lastBlockOfLogs(request);
    if (needed > node.reached) {
      const reply = await ask(node, LATEST, failFast);
      if (reply.kind !== 'answered') return reply;
      if (needed > node.reached) return { kind: 'silent', reason: 'it is behind' };
    }

    const reply = await send(node, request, failFast);
    if (request.method === LATEST.method) {
      node.reached = Math.max(node.reached, headIn(reply)?.number ?? -1);
    }
    return reply;
  }

  function ranked(subject: string, now: number): Node[] {
    const rank = (node: Node): number =>
      node.restsUntil > now ? 2 : Number(node.lacks.has(subject));
    return order.toSorted((a, b) => rank(a) - rank(b));
  }

  async function round(request: Request, failFast: boolean): Promise<Reply[]> {
    const [now, subject] = [performance.now(), subjectOf(request)];
    const replies: Reply[] = [];
    const refusers: Node[] = [];

    for (const node of ranked(subject, now)) {
      if (refusers.length > 0 && node.restsUntil > now) break;
      const reply = await ask(node, request, failFast);
      replies.push(reply);

      // Another replica of the same node may have the block, so it keeps its place.
      if (reply.kind === 'lagging') continue;

      const noBlock =
        request.method === LATEST.method && reply.kind === 'answered' && !reply.result;
      if (noBlock || (reply.kind === 'refused' && node.checked)) refusers.push(node);
      else if (reply.kind !== 'answered' && reply.kind !== 'reverted') sendBack(node);
      else {
        node.restsUntil = 0;
        node.lacks.delete(subject);
        for (const refuser of refusers) refuser.lacks.add(subject);
        break;
      }
    }
    return replies;
  }

  async function compareHeads(): Promise<void> {
    const seen = await Promise.all(
      order.map(async (node) => ({ node, head: headIn(await ask(node, LATEST, true)) })),
    );
    const heads = seen.flatMap(({ head }) => head ?? []);

    for (const { node, head } of heads.length > 0 ? seen : []) {
      if (!head || lags(head, heads)) sendBack(node);
    }
  }

  return {
    size: order.length,
    round,
    survey: surveyor(order.length, compareHeads),
    logRange: () => must(ranked('eth_getLogs', performance.now())[0]).logRange,
    probing: pLimit(1),
    cache: (key, ...rest) => cache(`${urls.join()} ${key}`, ...rest),
  };
}

async function send(
  { ask, pace, stalls }: Node,
  request: Request,
  failFast: boolean,
): Promise<Reply> {
  const timeoutMs = failFast ? stalls.timeoutMs(NODE_STALL_MS) : undefined;
  if (timeoutMs === null) return { kind: 'slow', reason: STALLED };

  return pace(async () => {
    const start = performance.now();
    const reply = await ask(request, timeoutMs);

    // A query that is too large times out on a healthy node, so only a cheap one is a measure.
    if (request.method === LATEST.method || request.method === 'eth_chainId')
      stalls.note(performance.now() - start, reply.kind === 'slow');
    return failFast && reply.kind === 'slow' ? { ...reply, reason: STALLED } : reply;
  });
}

function firstParam({ params }: Request): unknown {
  return Array.isArray(params) ? params[0] : undefined;
}

function subjectOf(request: Request): string {
  return firstParam(request) === 'finalized' ? 'finalized' : request.method;
}

function lastBlockOfLogs(request: Request): number {
  if (request.method !== 'eth_getLogs') return -1;
  return Number((firstParam(request) as { toBlock: string }).toBlock);
}

function headIn(reply: Reply): Head | null {
  if (reply.kind !== 'answered' || !reply.result) return null;

  const block = reply.result as { number?: string; timestamp?: string };
  const head = { number: Number(block.number), time: Number(block.timestamp) };
  return Number.isFinite(head.number + head.time) ? head : null;
}
