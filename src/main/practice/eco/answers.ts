import { randomUUID } from 'node:crypto';
import { STATUS_CODES } from 'node:http';
import { type Answer, json } from '../loopback.ts';

/** An error in the form of RFC 7807, as Eco's services give it. */
export function problem(status: number, code: string, detail: string): Answer {
  const body = { status, code, title: STATUS_CODES[status], detail, requestId: randomUUID() };
  return { ...json(status, body), type: 'application/problem+json' };
}

/** Word for word what Eco was recorded to answer when a solver declines. */
export function solverError(): Answer {
  const body = {
    type: 'https://api.eco.com/v1/errors/solver-error',
    title: 'An upstream solver rejected or failed the quote request',
    status: 502,
    code: 'solver-error',
    requestId: randomUUID(),
  };
  return { ...json(502, body), type: 'application/problem+json' };
}

/** Amounts go as decimal strings. */
export function success(value: unknown): Answer {
  const body = JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? `${part}` : part));
  return { status: 200, body };
}
