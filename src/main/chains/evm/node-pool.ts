// Keeps a chain's nodes in the order in which they are worth asking.
import { type Head, lags, SURVEY_TIMEOUT_MS, surveyor } from '../lag.ts';
import { type Ask, askerOf, type Reply, type Request } from './node-reply.ts';

export type Pool = {
  size: number;
  /** Asks each node at most once. The last reply is the answer, if there is one. */
  round(request: Request): Promise<Reply[]>;
  /** Compares the nodes' heads now and then, since one that lags gives no error. */
  survey(): Promise<void>;
};

type Node = {
  ask: Ask;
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

/** With `id`, no node is asked anything before it has said that it serves that chain. */
export function createPool(urls: readonly string[], id?: number): Pool {
  let order = urls.map(
    (url): Node => ({
      ask: askerOf(url),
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

  async function ask(node: Node, request: Request, signal?: AbortSignal): Promise<Reply> {
    if (!node.checked) {
      const reply = await node.ask({ method: 'eth_chainId' }, signal);
      if (reply.kind !== 'answered') return reply;
      if (Number(reply.result) !== id)
        return { kind: 'foreign', reason: `${Number(reply.result)}` };
      node.checked = true;
    }

    // Asked for logs beyond its head, a node may give those that it has, and no error.
    const needed = lastBlockOfLogs(request);
    if (needed > node.reached) {
      const reply = await ask(node, LATEST, signal);
      if (reply.kind !== 'answered') return reply;
      if (needed > node.reached) return { kind: 'silent', reason: 'it is behind' };
    }

    const reply = await node.ask(request, signal);
    if (request.method === LATEST.method) {
      node.reached = Math.max(node.reached, headIn(reply)?.number ?? -1);
    }
    return reply;
  }

  async function round(request: Request): Promise<Reply[]> {
    const [now, subject] = [performance.now(), subjectOf(request)];
    const rank = (node: Node): number =>
      node.restsUntil > now ? 2 : Number(node.lacks.has(subject));
    const replies: Reply[] = [];
    const refusers: Node[] = [];

    for (const node of order.toSorted((a, b) => rank(a) - rank(b))) {
      if (refusers.length > 0 && node.restsUntil > now) break;
      const reply = await ask(node, request);
      replies.push(reply);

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
    const signal = AbortSignal.timeout(SURVEY_TIMEOUT_MS);
    const seen = await Promise.all(
      order.map(async (node) => ({ node, head: headIn(await ask(node, LATEST, signal)) })),
    );
    const heads = seen.flatMap(({ head }) => head ?? []);

    for (const { node, head } of heads.length > 0 ? seen : []) {
      if (!head || lags(head, heads)) sendBack(node);
    }
  }

  return { size: order.length, round, survey: surveyor(order.length, compareHeads) };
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
