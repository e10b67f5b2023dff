// How java-tron's HTTP API is spoken to, and the JSON-RPC service that has its logs.
import { z } from 'zod';
import { quoted } from '../../../shared/parsed.ts';
import { type Reply, silent } from '../failover.ts';
import { fetchText, jsonIn } from '../fetch-text.ts';
import { postJsonRpc } from '../json-rpc.ts';
import { LIMITED, type NodeProtocol, parsedReply, type Question } from '../node-client.ts';
import { withoutKeys } from '../redact.ts';

export const blockSchema = z
  .object({
    blockID: z.string().regex(/^[\da-f]{64}$/),
    // Fields that are zero are left out.
    block_header: z.object({
      raw_data: z.object({ number: z.int().default(0), timestamp: z.int().default(0) }),
    }),
  })
  .transform(({ blockID: id, block_header: { raw_data: header } }) => ({
    id,
    number: header.number,
    time: Math.floor(header.timestamp / 1000),
  }));

export type TronBlock = z.output<typeof blockSchema>;

export const quantity = z
  .string()
  .regex(/^0x[\da-f]{1,13}$/i)
  .transform(Number);

const errorSchema = z.object({ Error: z.string() });

/** java-tron says "lack of computing resources" when its rate limiter is full. */
const RATE_LIMIT = /lack of computing resources|rate.?limit|frequency limit|allowed_rps|exceeds/i;

/** TronGrid answers 403 for half a minute once its limit has been passed. */
const LIMIT_STATUSES = [403, 429];

export const CHAIN_ID: Question<number> = [
  'wallet/getblock',
  { id_or_num: '0', detail: false },
  blockSchema.transform((genesis) => Number(`0x${genesis.id.slice(-8)}`)),
];

export function walletProtocol(id: number): NodeProtocol {
  const [path, body, chainId] = CHAIN_ID;
  return {
    post,
    otherNetwork: [path, body, chainId.transform(unless(id))],
    head: ['wallet/getblock', { detail: false }, blockSchema],
    publishedRate,
  };
}

/** With `isBase`, each URL is that of the HTTP API, under which TronGrid serves `/jsonrpc`. */
export function logsProtocol(id: number, isBase: boolean): NodeProtocol {
  return {
    post(base, question, signal) {
      const { url, headers } = locate(base, isBase ? 'jsonrpc' : '');
      return postJsonRpc(url, question, signal, headers);
    },
    otherNetwork: ['eth_chainId', [], quantity.transform(unless(id))],
    head: ['eth_blockNumber', [], quantity.transform((number) => ({ number, time: 0 }))],
    publishedRate,
  };
}

function unless(id: number): (served: number) => string | null {
  return (served) => (served === id ? null : `${served}`);
}

async function post<T>(
  base: string,
  question: Question<T>,
  signal: AbortSignal,
): Promise<Reply<T>> {
  const [path, body] = question;
  const { url, headers } = locate(base, path);
  const reply = await fetchText(url, { body, headers }, signal);
  if (reply.kind !== 'answered') return reply;

  const { status, text } = reply.result;
  const value = jsonIn(text);

  // An error may come with HTTP 200. Taken for "not found", it would have a payment signed again.
  const error = errorSchema.safeParse(value).data?.Error;
  if (error ? RATE_LIMIT.test(error) : LIMIT_STATUSES.includes(status)) return LIMITED;
  if (error) return { kind: 'refused', reason: quoted(withoutKeys(error, [base])) };
  return status === 200 ? parsedReply(question, value) : silent(`HTTP ${status}`);
}

/** TronGrid takes its key in a header, which config.json gives as `api_key` in the URL. */
function locate(base: string, path: string): { url: string; headers: Record<string, string> } {
  const url = new URL(base);
  const key = url.searchParams.get('api_key');

  url.searchParams.delete('api_key');
  if (path) url.pathname = `${url.pathname.replace(/\/$/, '')}/${path}`;
  return { url: url.href, headers: key ? { 'tron-pro-api-key': key } : {} };
}

/** TronGrid has documented 15 a second with a key. The API and the logs are paced apart. */
function publishedRate({ hostname }: URL): number | undefined {
  return hostname.endsWith('.trongrid.io') ? 10 : undefined;
}
