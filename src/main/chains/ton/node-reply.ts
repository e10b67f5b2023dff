// Puts one request to one TON node, and sorts what comes back.
import { z } from 'zod';
import { quoted } from '../../../shared/parsed.ts';
import type { Pacer } from '../pacer.ts';
import { withoutKeys } from '../redact.ts';
import { createStallBreaker, NODE_STALL_MS, STALLED } from '../stall.ts';

/** Only `refused` says anything about the request. */
export type Failure = { kind: 'refused' | 'limited' | 'silent' | 'foreign'; reason: string };

type Reply<T> = { kind: 'answered'; result: T } | Failure;

export type Ask = <T>(
  method: string,
  params: object,
  schema: z.ZodType<T>,
  failFast?: boolean,
) => Promise<Reply<T>>;

const answerSchema = z.union([
  z.object({ ok: z.literal(true), result: z.unknown() }),
  z.object({ ok: z.literal(false), error: z.string(), code: z.number().optional() }),
]);

const originSchema = z.object({ init: z.object({ root_hash: z.string() }) });

const TIMEOUT_MS = 30_000;
const TOO_MANY_REQUESTS = 429;

/** A bad key, and toncenter's gateways. It reports what a lite server refuses as 500. */
const NOT_ABOUT_THE_REQUEST = [401, 403, 502, 503, 504];

/** No call gives a network's id, so it is known by its zero state, as TON's global configs give it. */
const NETWORKS = [
  { name: 'mainnet', id: -239, zeroState: 'F6OpKZKqvqeFp6CQmFomXNMfMj2EnaUSOXN+Mh+wVWk=' },
  { name: 'testnet', id: -3, zeroState: 'gj+B8wb/AmlPk1z1AhVI484rhrUpgSr2oSFIh56VoSg=' },
];

/** The node is asked nothing else until it has shown its network: a v4 wallet's message is good on any. */
export function askerOf(url: string, id: number, pace: Pacer): Ask {
  const stalls = createStallBreaker();
  let checked = false;

  const send: Ask = async (method, params, schema, failFast) => {
    const timeoutMs = failFast ? stalls.timeoutMs(NODE_STALL_MS) : TIMEOUT_MS;
    if (timeoutMs === null) return silent(STALLED);

    return pace(async () => {
      const [start, signal] = [performance.now(), AbortSignal.timeout(timeoutMs)];
      const reply = await post(url, method, params, schema, signal);

      stalls.note(performance.now() - start, signal.aborted);
      return failFast && signal.aborted ? silent(STALLED) : reply;
    });
  };

  return async (method, params, schema, failFast) => {
    if (!checked) {
      const reply = await send('getMasterchainInfo', {}, originSchema, failFast);
      if (reply.kind === 'refused') return { ...reply, kind: 'silent' };
      if (reply.kind !== 'answered') return reply;

      const served = NETWORKS.find(({ zeroState }) => zeroState === reply.result.init.root_hash);
      if (served !== NETWORKS.find((network) => network.id === id)) {
        return { kind: 'foreign', reason: served ? `TON's ${served.name}` : 'another network' };
      }
      checked = true;
    }
    return send(method, params, schema, failFast);
  };
}

async function post<T>(
  url: string,
  method: string,
  params: object,
  schema: z.ZodType<T>,
  signal: AbortSignal,
): Promise<Reply<T>> {
  let response: Response;
  try {
    response = await fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ id: '1', jsonrpc: '2.0', method, params }),
      redirect: 'error',
      signal,
    });
  } catch (error) {
    return silent(error instanceof DOMException ? 'it timed out' : 'the connection failed');
  }

  const { data: answer } = answerSchema.safeParse(await response.json().catch(() => null));
  if (answer?.ok) {
    const parsed = schema.safeParse(answer.result);
    return parsed.success
      ? { kind: 'answered', result: parsed.data }
      : silent(`its answer to ${method} cannot be read`);
  }

  const code = answer?.code ?? response.status;
  if (code === TOO_MANY_REQUESTS) return { kind: 'limited', reason: 'it limits requests' };
  if (!answer) return silent(`HTTP ${code}`);

  const reason = quoted(withoutKeys(answer.error, [url]));
  return NOT_ABOUT_THE_REQUEST.includes(code)
    ? silent(`code ${code}, ${reason}`)
    : { kind: 'refused', reason };
}

function silent(reason: string): Failure {
  return { kind: 'silent', reason };
}
