// Puts one request to one node, and sorts what comes back.
import { stringify } from 'viem';
import { type Failure, type Reply, silent, TIMED_OUT } from '../failover.ts';
import { CONNECTION_FAILED, jsonIn } from '../fetch-text.ts';
import { type HttpReply, ReplyTooLargeError, sendHttp } from '../http.ts';
import { withoutKeys } from '../redact.ts';

export type Request = { method: string; params?: unknown };

type Ask = (request: Request, timeoutMs?: number) => Promise<Reply<unknown>>;

const TIMEOUT_MS = 15_000;
const MAX_REPLY_BYTES = 10 * 1024 * 1024;
const MAX_REDIRECTS = 20;

const INTERNAL_ERROR = -32603;
const FORBIDDEN = 403;
const TOO_LARGE = 413;
const TOO_MANY_REQUESTS = 429;

/** The others turn a POST into a GET, which no node answers. */
const REDIRECTS_OF_POST = [307, 308];

/** A gateway may give up on its node before the desk does. 524 is Cloudflare's. */
const GATEWAY_TIMEOUTS = [408, 504, 524];

/** Infura gives -32005 both for this and for too many logs, so the words must decide. */
const RATE_LIMIT = /rate.?limit|too many requests|request (rate|count|limit)|compute units/i;

/** Some providers report their cap on logs as an internal error. */
const LOG_CAP = /range|results|too large/i;

/** How geth, Erigon, reth and Nethermind say that they lack a block. */
const UNKNOWN_BLOCK =
  /header (for hash )?not found|unknown block|block (\S+ )?not found|could not be found|beyond current head/i;

/** PublicNode answers 403 for what is older than about 128 blocks, and serves the rest. */
const ARCHIVE = /archive request/i;

const UNREADABLE = silent('its reply could not be read');
const OVERSIZED: Failure = { kind: 'refused', reason: 'the request or its reply is too large' };

export function askerOf(url: string): Ask {
  let id = 0;

  return async (request, timeoutMs = TIMEOUT_MS) => {
    const { method, params } = request;
    const body = stringify({ jsonrpc: '2.0', id: ++id, method, params });

    const timeout = new AbortController();
    const timer = setTimeout(() => timeout.abort(), timeoutMs);
    try {
      const reply = replyOf(request, await post(new URL(url), body, timeout.signal));
      if (reply.kind === 'answered') return reply;
      return { kind: reply.kind, reason: withoutKeys(reply.reason, [url]) };
    } catch (error) {
      if (timeout.signal.aborted) return TIMED_OUT;
      return error instanceof ReplyTooLargeError ? OVERSIZED : CONNECTION_FAILED;
    } finally {
      clearTimeout(timer);
    }
  };
}

async function post(url: URL, body: string, signal: AbortSignal, hops = 0): Promise<HttpReply> {
  const reply = await sendHttp(url, { body, maxBytes: MAX_REPLY_BYTES, signal });

  const location = REDIRECTS_OF_POST.includes(reply.status) && reply.headers.get('location');
  if (!location || hops === MAX_REDIRECTS) return reply;
  return post(new URL(location, url), body, signal, hops + 1);
}

function replyOf(request: Request, { status, text }: HttpReply): Reply<unknown> {
  const { result, error }: Record<string, unknown> = Object(jsonIn(text));
  const { code, message }: Record<string, unknown> = Object(error);

  if (status >= 300) {
    const isFromNode = typeof code === 'number' && typeof message === 'string';
    return isFromNode ? nodeFailure(request, code, message) : httpFailure(request, status, text);
  }
  // Some gateways give a bare string, or a code alone, where JSON-RPC wants a message.
  const reason = typeof message === 'string' ? message : 'it gave no reason';
  if (error) return nodeFailure(request, code, reason);

  const sound = request.method === 'eth_getLogs' ? Array.isArray(result) : result !== undefined;
  return sound ? { kind: 'answered', result } : UNREADABLE;
}

function nodeFailure({ method }: Request, code: unknown, reason: string): Failure {
  if (/revert/i.test(reason)) return { kind: 'reverted', reason };
  if (code === TOO_MANY_REQUESTS || RATE_LIMIT.test(reason)) {
    return { kind: 'limited', reason: `it limits requests: ${reason}` };
  }
  // A chain without the tag says that its finalized block is not found, and always will.
  if (UNKNOWN_BLOCK.test(reason) && !/finalized/i.test(reason)) return { kind: 'lagging', reason };

  const capped = method === 'eth_getLogs' && LOG_CAP.test(reason);
  return { kind: code === INTERNAL_ERROR && !capped ? 'faulted' : 'refused', reason };
}

function httpFailure({ method }: Request, status: number, text: string): Failure {
  if (status === TOO_LARGE) return OVERSIZED;
  if (method === 'eth_getLogs' && GATEWAY_TIMEOUTS.includes(status)) return TIMED_OUT;
  if (status === FORBIDDEN && ARCHIVE.test(text)) {
    return { kind: 'refused', reason: 'it serves old blocks only with an API key' };
  }
  return { kind: status === TOO_MANY_REQUESTS ? 'limited' : 'silent', reason: `HTTP ${status}` };
}
