// Asks a chain's nodes in turn, for the families whose nodes speak plain JSON over HTTP. Any request
// can be repeated, since the same signed bytes land at most once. No error names a URL, which may
// hold a key.
import { IterableBackoff } from 'cockatiel';
import type { z } from 'zod';
import {
  type AskOptions,
  createFailover,
  type Failure,
  firstOf,
  type Reply,
  silent,
} from './failover.ts';
import { type Head, surveyor } from './lag.ts';
import type { NodeCache } from './node-cache.ts';
import { answerOf } from './node-errors.ts';
import { createSender } from './node-sender.ts';
import { createPacer } from './pacer.ts';
import { STALLED } from './stall.ts';

export type Question<T> = [method: string, params: object, schema: z.ZodType<T>];

export type Ask = <T>(...question: Question<T>) => Promise<T>;

/** How one family's nodes are spoken to. */
export type NodeProtocol = {
  post<T>(url: string, question: Question<T>, signal: AbortSignal): Promise<Reply<T>>;
  /** Its answer is null from a node of the right network, and otherwise names what the node serves. */
  otherNetwork: Question<string | null>;
  head: Question<Head>;
  /** In requests a second, where a public node documents its limit. */
  publishedRate?(url: URL): number | undefined;
};

export type NodeClient = {
  ask: Ask;
  /** Puts several questions to one and the same node. If any fails, all are put to the next. */
  onOneNode<T>(work: (ask: Ask) => Promise<T>): Promise<T>;
  readHead(failFast?: boolean): Promise<Head>;
};

type Nodes = { id: number; rpc: readonly string[]; requestsPerSecond?: number | undefined };
type Asker = <T>(question: Question<T>, failFast: boolean) => Promise<Reply<T>>;

const TIMEOUT_MS = 30_000;

const RETRIES: AskOptions<unknown> = {
  retries: 6,
  backoff: new IterableBackoff([50, 200, 1_100]),
  // Only a node that limits requests gets more than four rounds, to give its pacer time to learn.
  giveUp: (failures, earlier) =>
    failures.every(({ reason }) => reason === STALLED) ||
    (earlier.length >= 3 && !firstOf(failures, 'limited')),
};

export function connectNodes(
  chain: string,
  { id, rpc, requestsPerSecond }: Nodes,
  protocol: NodeProtocol,
  cache: NodeCache,
): NodeClient {
  const nodes = createFailover(rpc.map(askerOf));
  let last: Head | undefined;

  /** The node is asked nothing else until it has shown its network. */
  function askerOf(url: string): Asker {
    const post = <T>(question: Question<T>, timeoutMs = TIMEOUT_MS): Promise<Reply<T>> =>
      protocol.post(url, question, AbortSignal.timeout(timeoutMs));
    const rate = requestsPerSecond ?? protocol.publishedRate?.(new URL(url));

    const send = createSender(createPacer(url, cache, rate), async (timeoutMs) => {
      const reply = await post(protocol.otherNetwork, timeoutMs);
      if (reply.kind === 'refused') return silent(reply.reason);
      return reply.kind === 'answered' && reply.result !== null
        ? { kind: 'foreign', reason: reply.result }
        : reply;
    });
    return (question, failFast) => send((timeoutMs) => post(question, timeoutMs), failFast);
  }

  async function inTurn<T>(method: string, send: (ask: Asker) => Promise<Reply<T>>): Promise<T> {
    return answerOf(await nodes.ask(send, RETRIES), chain, id, method);
  }

  const survey = surveyor(nodes, async (ask) => {
    const reply = await ask(protocol.head, true);
    return reply.kind === 'answered' ? reply.result : null;
  });

  return {
    ask: (...question) => inTurn(question[0], (ask) => ask(question, false)),
    onOneNode: (work) => inTurn('a look-up', (ask) => putAll(ask, work)),

    async readHead(failFast = false) {
      await survey(last);
      last = await inTurn(protocol.head[0], (ask) => ask(protocol.head, failFast));
      return last;
    },
  };
}

/** Ends the questions to one node, so that the next is asked. */
export class NodeFailed extends Error {
  readonly failure: Failure;

  constructor(failure: Failure) {
    super(failure.reason);
    this.failure = failure;
  }
}

async function putAll<T>(asker: Asker, work: (ask: Ask) => Promise<T>): Promise<Reply<T>> {
  const ask: Ask = async (...question) => {
    const reply = await asker(question, false);
    if (reply.kind !== 'answered') throw new NodeFailed(reply);
    return reply.result;
  };

  try {
    return { kind: 'answered', result: await work(ask) };
  } catch (error) {
    if (error instanceof NodeFailed) return error.failure;
    throw error;
  }
}

export const LIMITED: Failure = { kind: 'limited', reason: 'it limits requests' };

export function parsedReply<T>([method, , schema]: Question<T>, value: unknown): Reply<T> {
  const parsed = schema.safeParse(value);
  return parsed.success
    ? { kind: 'answered', result: parsed.data }
    : silent(`its answer to ${method} cannot be read`);
}

export type Once = <T>(key: string, ask: () => Promise<T>) => Promise<T>;

/** These nodes cannot read at a block, so a snapshot makes each request once and keeps its answer. */
export function createOnce(): Once {
  const answers = new Map<string, Promise<unknown>>();

  return <T>(key: string, ask: () => Promise<T>) => {
    if (!answers.has(key)) answers.set(key, ask());
    return answers.get(key) as Promise<T>;
  };
}
