import type { ServerResponse } from 'node:http';
import { ORPCError } from '@orpc/server';
import { isUnder } from '../http.ts';

export type Refusal = ORPCError<string, unknown>;

export function tooMany(what: string, seconds: number): Refusal {
  return new ORPCError('TOO_MANY_REQUESTS', {
    message: `Too many ${what}. Try again in ${seconds} s.`,
    data: { retryAfter: seconds },
  });
}

/** In the form that the route's own errors have, so that its client shows the message. */
export function sendRefusal(response: ServerResponse, path: string, refusal: Refusal): void {
  const { retryAfter } = (refusal.data ?? {}) as { retryAfter?: number };
  if (retryAfter) response.setHeader('retry-after', retryAfter);
  if (refusal.status === 401) response.setHeader('www-authenticate', 'Bearer');

  response
    .writeHead(refusal.status, { 'content-type': 'application/json' })
    .end(JSON.stringify(isUnder(path, '/rpc') ? { json: refusal } : refusal));
}
