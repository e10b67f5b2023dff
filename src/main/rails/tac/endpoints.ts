// The sequencers' endpoints. Any of them may be down, hang, or lag behind the others.
import type { z } from 'zod';
import { UnavailableError } from '../../../shared/errors.ts';
import { createFailover, type Reply, silent } from '../../chains/failover.ts';
import { fetchText, jsonIn } from '../../chains/fetch-text.ts';

export type Endpoints = readonly string[];

/** A later path is for an endpoint that lacks the one before. */
export type Question<T> = { paths: readonly string[]; schema: z.ZodType<T>; body?: object };

const TIMEOUT_MS = 20_000;

/** Twice round the endpoints, since a connection that has been idle can be found closed. */
const RETRIES = 1;

/** For this long, one that has failed is asked only if no other answers. */
const COOLDOWN_MS = 120_000;
const cooldowns = new Map<string, number>();

export async function ask<T>(endpoints: Endpoints, question: Question<T>): Promise<T> {
  const [first] = await askUntil(endpoints, question, () => true);
  return first;
}

/** Each endpoint's answer in turn, until there are `enough` or no more endpoints. */
export async function askUntil<T>(
  endpoints: Endpoints,
  question: Question<T>,
  enough: (answers: T[]) => boolean,
): Promise<[T, ...T[]]> {
  const { answers, failures } = await createFailover(endpoints, COOLDOWN_MS, cooldowns).ask(
    (endpoint) => askOne(endpoint, question),
    { retries: RETRIES, enough },
  );
  if (answers.length > 0) return answers as [T, ...T[]];
  throw new UnavailableError(`No sequencer of TAC gave an answer (${failures.at(-1)?.reason}).`);
}

async function askOne<T>(
  endpoint: string,
  { paths, schema, body }: Question<T>,
): Promise<Reply<T>> {
  let response: unknown = null;

  for (const path of paths) {
    const url = new URL(path, endpoint.replace(/\/*$/, '/'));
    const reply = await fetchText(url, { body }, AbortSignal.timeout(TIMEOUT_MS));
    if (reply.kind !== 'answered') return reply;

    const { status, text } = reply.result;
    if (status === 404) continue;
    if (status >= 300) return silent(`HTTP ${status}`);

    const json = jsonIn(text, withCamelKeys) as { response?: unknown } | null | undefined;
    if (json === undefined || json === null) return silent('its answer is not JSON');
    response = json.response ?? null;
    if (response !== null) break;
  }

  const parsed = schema.safeParse(response);
  if (parsed.success) return { kind: 'answered', result: parsed.data };
  return silent(response === null ? 'HTTP 404' : 'its answer cannot be read');
}

/** Some of its answers spell their keys with underscores. */
function withCamelKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;

  const camel = (key: string): string =>
    key.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [camel(key), item]));
}
