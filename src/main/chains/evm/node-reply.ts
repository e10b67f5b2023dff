// Puts one request to one node, and sorts what comes back.
import {
  BaseError,
  HttpRequestError,
  http,
  ResponseBodyTooLargeError,
  RpcRequestError,
} from 'viem';
import { type Failure, type Reply, silent, TIMED_OUT } from '../failover.ts';
import { withoutKeys } from '../redact.ts';

export type Request = { method: string; params?: unknown };

type Ask = (request: Request, timeoutMs?: number) => Promise<Reply<unknown>>;

const TIMEOUT_MS = 15_000;
const INTERNAL_ERROR = -32603;
const FORBIDDEN = 403;
const TOO_LARGE = 413;
const TOO_MANY_REQUESTS = 429;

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

export function askerOf(url: string): Ask {
  const transport = http(url, { retryCount: 0, timeout: 0 })({});

  return async (request, timeoutMs = TIMEOUT_MS) => {
    const signal = AbortSignal.timeout(timeoutMs);
    try {
      const result = await transport.request(request, { signal });
      const sound = request.method === 'eth_getLogs' ? Array.isArray(result) : result !== undefined;
      return sound ? { kind: 'answered', result } : UNREADABLE;
    } catch (error) {
      if (signal.aborted) return TIMED_OUT;

      const { kind, reason } = failureOf(request, error);
      return { kind, reason: withoutKeys(reason, [url]) };
    }
  };
}

const UNREADABLE = silent('its reply could not be read');

function failureOf({ method }: Request, error: unknown): Failure {
  const cause = <E>(type: new (...args: never[]) => E): E | null =>
    error instanceof BaseError ? (error.walk((each) => each instanceof type) as E | null) : null;

  const answer = cause(RpcRequestError);
  if (answer) {
    const { code } = answer;
    // Some gateways give a bare string, or a code alone, where JSON-RPC wants a message.
    const reason = typeof answer.details === 'string' ? answer.details : 'it gave no reason';
    if (/revert/i.test(reason)) return { kind: 'reverted', reason };
    if (code === TOO_MANY_REQUESTS || RATE_LIMIT.test(reason)) {
      return { kind: 'limited', reason: `it limits requests: ${reason}` };
    }
    // A chain without the tag says that its finalized block is not found, and always will.
    if (UNKNOWN_BLOCK.test(reason) && !/finalized/i.test(reason))
      return { kind: 'lagging', reason };

    const capped = method === 'eth_getLogs' && LOG_CAP.test(reason);
    return { kind: code === INTERNAL_ERROR && !capped ? 'faulted' : 'refused', reason };
  }

  const failed = cause(HttpRequestError);
  if (failed?.status === TOO_LARGE || cause(ResponseBodyTooLargeError)) {
    return { kind: 'refused', reason: 'the request or its reply is too large' };
  }
  const gaveUp = method === 'eth_getLogs' && GATEWAY_TIMEOUTS.includes(failed?.status ?? 0);
  if (gaveUp) return TIMED_OUT;
  if (!failed) return UNREADABLE;

  if (failed.status === FORBIDDEN && ARCHIVE.test(failed.details)) {
    return { kind: 'refused', reason: 'it serves old blocks only with an API key' };
  }
  return {
    kind: failed.status === TOO_MANY_REQUESTS ? 'limited' : 'silent',
    reason: failed.status ? `HTTP ${failed.status}` : 'the connection failed',
  };
}
