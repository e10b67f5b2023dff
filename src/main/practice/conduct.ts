import { setTimeout as sleep } from 'node:timers/promises';
import type { Conduct, Lie } from '../../shared/practice-network.ts';
import { type Handler, json } from './loopback.ts';

/** Longer than a desk waits when it compares rails, and shorter than it waits for one. */
const SLOW_MS = 10_000;

/** A rate-limited service answers one request in each such interval. */
const LIMIT_MS = 1_000;

/**
 * The failure modes that are the same for every rail. Each service implements its own lies and
 * false statuses.
 */
export function misbehaving(conduct: () => Conduct, handle: Handler): Handler {
  let answeredAt = 0;

  return async (question) => {
    switch (conduct().mode) {
      case 'fail':
        return {
          status: 503,
          body: '<html><h1>Service Unavailable</h1></html>',
          type: 'text/html',
        };
      case 'garble':
        return json(200, { ok: 'true', data: [null] });
      case 'slow':
        await sleep(SLOW_MS, undefined, { ref: false });
        return handle(question);
      case 'limit':
        if (Date.now() < answeredAt + LIMIT_MS) {
          return {
            ...json(429, { message: 'Too many requests' }),
            headers: { 'retry-after': `${LIMIT_MS / 1000}` },
          };
        }
        answeredAt = Date.now();
        return handle(question);
      default:
        return handle(question);
    }
  };
}

/** The field that a service is to change in what it asks to have signed, if any. */
export function lieOf({ mode, about = 'recipient' }: Conduct): Lie | null {
  return mode === 'lie' ? about : null;
}

/** The status that a service reports in each mode where it does not report the true one. */
export type FalseStatuses = Partial<Record<Conduct['mode'], string>>;
