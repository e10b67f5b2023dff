// Puts one request to one TON node, and sorts what comes back.
import { z } from 'zod';
import { quoted } from '../../../shared/parsed.ts';
import { type Reply, silent } from '../failover.ts';
import { fetchText, jsonIn } from '../fetch-text.ts';
import { createSender } from '../node-sender.ts';
import type { Pacer } from '../pacer.ts';
import { withoutKeys } from '../redact.ts';

type Ask = <T>(
  method: string,
  params: object,
  schema: z.ZodType<T>,
  failFast: boolean,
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
  const send = createSender(pace, async (timeoutMs) => {
    const reply = await post(url, 'getMasterchainInfo', {}, originSchema, timeoutMs);
    if (reply.kind === 'refused') return silent(reply.reason);
    if (reply.kind !== 'answered') return reply;

    const served = NETWORKS.find(({ zeroState }) => zeroState === reply.result.init.root_hash);
    return served === NETWORKS.find((network) => network.id === id)
      ? reply
      : { kind: 'foreign', reason: served ? `TON's ${served.name}` : 'another network' };
  });

  return (method, params, schema, failFast) =>
    send((timeoutMs) => post(url, method, params, schema, timeoutMs), failFast);
}

async function post<T>(
  url: string,
  method: string,
  params: object,
  schema: z.ZodType<T>,
  timeoutMs = TIMEOUT_MS,
): Promise<Reply<T>> {
  const body = { id: '1', jsonrpc: '2.0', method, params };
  const reply = await fetchText(url, { body }, AbortSignal.timeout(timeoutMs));
  if (reply.kind !== 'answered') return reply;

  const { data: answer } = answerSchema.safeParse(jsonIn(reply.result.text));
  if (answer?.ok) {
    const parsed = schema.safeParse(answer.result);
    return parsed.success
      ? { kind: 'answered', result: parsed.data }
      : silent(`its answer to ${method} cannot be read`);
  }

  const code = answer?.code ?? reply.result.status;
  if (code === TOO_MANY_REQUESTS) return { kind: 'limited', reason: 'it limits requests' };
  if (!answer) return silent(`HTTP ${code}`);

  const reason = quoted(withoutKeys(answer.error, [url]));
  return NOT_ABOUT_THE_REQUEST.includes(code)
    ? silent(`code ${code}, ${reason}`)
    : { kind: 'refused', reason };
}
