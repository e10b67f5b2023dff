// JSON-RPC 2.0, as Solana's nodes and Tron's log service speak it.
import { z } from 'zod';
import { quoted } from '../../shared/parsed.ts';
import { type Failure, type Reply, silent } from './failover.ts';
import { fetchText, jsonIn } from './fetch-text.ts';
import { LIMITED, parsedReply, type Question } from './node-client.ts';
import { withoutKeys } from './redact.ts';

const TOO_MANY_REQUESTS = 429;

/** Solana's "node is unhealthy" and "minimum context slot has not been reached". */
const LAGGING = /is behind|unhealthy|context slot/i;

const errorSchema = z.object({ error: z.object({ code: z.number(), message: z.string() }) });
const resultSchema = z.object({ id: z.int(), result: z.unknown().nonoptional() });

/** A method that ends with `[]` is sent as a batch: its parameters and its answer are lists. */
export async function postJsonRpc<T>(
  url: string,
  question: Question<T>,
  signal: AbortSignal,
  headers?: Record<string, string>,
): Promise<Reply<T>> {
  const [name, params] = question;
  const [method, isBatch] = [name.replace('[]', ''), name.endsWith('[]')];
  const calls = (isBatch ? (params as object[]) : [params]).map((params, id) => ({
    jsonrpc: '2.0',
    id,
    method,
    params,
  }));

  const reply = await fetchText(url, { body: isBatch ? calls : calls[0], headers }, signal);
  if (reply.kind !== 'answered') return reply;
  if (reply.result.status === TOO_MANY_REQUESTS) return LIMITED;

  const answers = [jsonIn(reply.result.text)].flat();
  const error = answers.map((each) => errorSchema.safeParse(each).data?.error).find(Boolean);
  if (error) return failureOf(error, url);

  // A batch may be answered in any order.
  const results = z.array(resultSchema).length(calls.length).safeParse(answers).data;
  if (!results) return silent(`HTTP ${reply.result.status}, with no result`);

  const values = results.sort((a, b) => a.id - b.id).map(({ result }) => result);
  return parsedReply(question, isBatch ? values : values[0]);
}

function failureOf({ code, message }: { code: number; message: string }, url: string): Failure {
  if (code === TOO_MANY_REQUESTS || /too many requests|rate.?limit/i.test(message)) return LIMITED;

  const reason = quoted(withoutKeys(message, [url]));
  return { kind: LAGGING.test(message) ? 'lagging' : 'refused', reason };
}
