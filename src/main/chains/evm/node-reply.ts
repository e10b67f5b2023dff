// Puts one request to one node, and sorts what comes back.
import {
  BaseError,
  HttpRequestError,
  http,
  ResponseBodyTooLargeError,
  RpcRequestError,
  TimeoutError,
} from 'viem';
import { withoutKeys } from '../redact.ts';

export type Request = { method: string; params?: unknown };

/** No `reason` names the URL, which may hold a key. */
export type Failure = {
  /**
   * `reverted` is the chain's word, and `refused` only this node's. `faulted` is an internal error,
   * which may be a refusal or a gateway's passing trouble. The rest say nothing about the request.
   */
  kind: 'reverted' | 'refused' | 'faulted' | 'silent' | 'slow' | 'foreign';
  reason: string;
};

export type Reply = { kind: 'answered'; result: unknown } | Failure;

export type Ask = (request: Request, signal?: AbortSignal) => Promise<Reply>;

const TIMEOUT_MS = 15_000;
const INTERNAL_ERROR = -32603;
const TOO_LARGE = 413;
const TOO_MANY_REQUESTS = 429;

/** A gateway may give up on its node before the desk does. 524 is Cloudflare's. */
const GATEWAY_TIMEOUTS = [408, 504, 524];

/** Infura gives -32005 both for this and for too many logs, so the words must decide. */
const RATE_LIMIT = /rate.?limit|too many requests|request (rate|count|limit)|compute units/i;

/** Some providers report their cap on logs as an internal error. */
const LOG_CAP = /range|results|too large/i;

export function askerOf(url: string): Ask {
  const transport = http(url, { retryCount: 0, timeout: TIMEOUT_MS })({});

  return async (request, signal) => {
    try {
      const result = await transport.request(request, { signal });
      const sound = request.method === 'eth_getLogs' ? Array.isArray(result) : result !== undefined;
      return sound ? { kind: 'answered', result } : UNREADABLE;
    } catch (error) {
      const { kind, reason } = failureOf(request, error);
      return { kind, reason: withoutKeys(reason, [url]) };
    }
  };
}

const UNREADABLE: Failure = { kind: 'silent', reason: 'its reply could not be read' };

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
      return { kind: 'silent', reason: `it limits requests: ${reason}` };
    }
    const capped = method === 'eth_getLogs' && LOG_CAP.test(reason);
    return { kind: code === INTERNAL_ERROR && !capped ? 'faulted' : 'refused', reason };
  }

  const failed = cause(HttpRequestError);
  if (failed?.status === TOO_LARGE || cause(ResponseBodyTooLargeError)) {
    return { kind: 'refused', reason: 'the request or its reply is too large' };
  }
  const gaveUp = method === 'eth_getLogs' && GATEWAY_TIMEOUTS.includes(failed?.status ?? 0);
  if (gaveUp || cause(TimeoutError)) return { kind: 'slow', reason: 'it timed out' };
  if (!failed) return UNREADABLE;
  return {
    kind: 'silent',
    reason: failed.status ? `HTTP ${failed.status}` : 'the connection failed',
  };
}
