import { setTimeout as sleep } from 'node:timers/promises';
import {
  BrokenCircuitError,
  type CircuitBreakerPolicy,
  ConsecutiveBreaker,
  circuitBreaker,
  ExponentialBackoff,
  handleWhenResult,
} from 'cockatiel';
import type { z } from 'zod';
import { must } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import {
  type Reply as Attempt,
  createFailover,
  type Failure,
  silent,
} from '../../chains/failover.ts';
import { fetchText, jsonIn } from '../../chains/fetch-text.ts';
import { createStallBreaker, STALLED, type StallBreaker } from '../../chains/stall.ts';
import type { RequestCounter } from './request-counter.ts';

export type Endpoint = {
  /** As a sentence names it: "Relay", "Eco's quote service". */
  title: string;
  url: string;
  headers?: Record<string, string>;
  /** Kept out of every message, since a service may well repeat the key that it refuses. */
  key?: string;
  /** How long it turns every request away once its limit is passed, where its 429 does not say. */
  banSeconds?: number;
};

/** The part of an endpoint that sends its key, if there is one. `authorization` takes a bearer token. */
export function keyIn(header: string, key: string | undefined): Pick<Endpoint, 'headers' | 'key'> {
  if (!key) return {};
  return { key, headers: { [header]: header === 'authorization' ? `Bearer ${key}` : key } };
}

/**
 * A request to a service. It may be retried, so it must be idempotent. With a body, it is a POST.
 */
export type Question<T> = {
  path: string;
  query?: Record<string, string | number | bigint | boolean | undefined>;
  /** A bigint is sent as a decimal string. */
  body?: object;
  schema: z.ZodType<T>;
  /** The body of a 5xx that is a refusal of this one question, and no outage. */
  refusal?: z.ZodType;
  /** Questions with the same `of` share one allowance. All of a home's processes share `perSecond`. */
  limit?: { of: string } & ({ perMinute: number } | { perSecond: number });
};

/**
 * An `error` is the service's own refusal. No reply, or a malformed one, throws `UnavailableError`.
 */
export type Reply<T> = { value: T } | { error: string; status: number; body: unknown };

/** The way to every rail's service. It keeps to their limits, and stops asking one that is down. */
export type Services = {
  ask<T>(endpoint: Endpoint, question: Question<T>): Promise<Reply<T>>;
  /** The same, giving up on whatever is still unanswered at the signal. */
  until(signal: AbortSignal): Services;
  /**
   * The same with a short timeout, for a caller that has other work. A service that exceeds it is
   * skipped for a while.
   */
  failFast(afterMs: number): Services;
};

/** What is known of one service in this process. */
type Host = {
  breaker: CircuitBreakerPolicy;
  stalls: StallBreaker;
  answeredAt: number;
  quietUntil: number;
  asked: Map<string, number[]>;
  count: RequestCounter;
  lastError: string;
};

type Patience = { signal?: AbortSignal; failAfterMs?: number };

const RETRIES = {
  retries: 3,
  backoff: new ExponentialBackoff({ initialDelay: 100, maxDelay: 1_600 }),
};

const TIMEOUT_MS = 15_000;
const JUST_BEFORE_MS = 1_000;
const MINUTE_MS = 60_000;
/** A service that asks for more patience than this is unavailable until then. */
const LONGEST_WAIT_MS = 30_000;

export function createServices(
  count: RequestCounter = () => 1,
  hosts = new Map<string, Host>(),
  patience: Patience = {},
): Services {
  const { signal } = patience;

  return {
    until: (deadline) => createServices(count, hosts, { ...patience, signal: deadline }),
    failFast: (failAfterMs) => createServices(count, hosts, { ...patience, failAfterMs }),

    async ask(endpoint, question) {
      const host = hosts.get(endpoint.url) ?? newHost(count);
      hosts.set(endpoint.url, host);

      const { status, body } = await createFailover([host])
        .ask(
          () => host.breaker.execute(() => attempt(host, endpoint, question, patience), signal),
          { ...RETRIES, signal },
        )
        .then(({ answers: [answer], failures: [failure] }) => {
          if (!answer) throw unavailable(endpoint, must(failure).reason);
          return answer;
        })
        .catch((error: unknown) => {
          if (signal?.aborted) throw unavailable(endpoint, 'it took too long');
          throw error instanceof BrokenCircuitError ? unavailable(endpoint, host.lastError) : error;
        });
      if (status >= 400)
        return { error: wordsOf(endpoint, body) ?? `HTTP ${status}`, status, body };

      const { data, error } = question.schema.safeParse(body);
      if (!error) return { value: data };

      const at = error.issues[0]?.path.join('.');
      throw unavailable(endpoint, `its reply is not what it should be${at ? `, at ${at}` : ''}`);
    },
  };
}

function newHost(count: RequestCounter): Host {
  const failed = handleWhenResult((reply) => (reply as Attempt<unknown>).kind !== 'answered');
  return {
    breaker: circuitBreaker(failed, {
      breaker: new ConsecutiveBreaker(8),
      halfOpenAfter: new ExponentialBackoff({ initialDelay: 1_000, maxDelay: MINUTE_MS }),
    }),
    stalls: createStallBreaker(),
    answeredAt: Number.NEGATIVE_INFINITY,
    quietUntil: 0,
    asked: new Map(),
    count,
    lastError: '',
  };
}

/** A failure that it returns is retried, and one that it throws is not. */
async function attempt(
  host: Host,
  endpoint: Endpoint,
  question: Question<unknown>,
  { signal, failAfterMs }: Patience,
): Promise<Attempt<{ status: number; body: unknown }>> {
  const failure = (reason: string): Failure => {
    host.lastError = reason;
    return silent(reason);
  };

  const timeoutMs = failAfterMs === undefined ? TIMEOUT_MS : host.stalls.timeoutMs(failAfterMs);
  if (timeoutMs === null) throw unavailable(endpoint, STALLED);

  await takeTurn(host, endpoint, question, signal);

  const [start, timeout] = [performance.now(), AbortSignal.timeout(timeoutMs)];
  const either = AbortSignal.any([timeout, ...(signal ? [signal] : [])]);

  const call = { body: question.body, headers: endpoint.headers };
  const reply = await fetchText(urlOf(endpoint, question), call, either);

  if (reply.kind !== 'answered') {
    signal?.throwIfAborted();

    // One slow reply among others is no outage, and is asked for again.
    const isStalled = timeout.aborted && host.answeredAt < start - JUST_BEFORE_MS;
    host.stalls.note(performance.now() - start, isStalled);
    if (isStalled && failAfterMs !== undefined) throw unavailable(endpoint, STALLED);
    return failure(reply.reason);
  }
  host.answeredAt = performance.now();
  host.stalls.note(host.answeredAt - start, false);

  const { status, text, headers } = reply.result;
  const body = jsonIn(text);
  const ban = status === 429 && endpoint.banSeconds ? `${endpoint.banSeconds}` : null;
  if (status === 429 || (status >= 500 && !question.refusal?.safeParse(body).success)) {
    host.quietUntil = Math.max(host.quietUntil, timeOf(headers.get('retry-after') ?? ban));
    return failure(status === 429 ? 'it limits how often it is asked' : `HTTP ${status}`);
  }
  if (body === undefined && status < 400) return failure('its reply is not JSON');
  return { kind: 'answered', result: { status, body: body ?? null } };
}

/** Waits out a Retry-After, and then for room in the allowance. */
async function takeTurn(
  host: Host,
  endpoint: Endpoint,
  { limit }: Question<unknown>,
  signal: AbortSignal | undefined,
): Promise<void> {
  for (;;) {
    const now = Date.now();
    if (host.quietUntil - now > LONGEST_WAIT_MS) {
      throw unavailable(
        endpoint,
        `it asked to be left alone for ${Math.ceil((host.quietUntil - now) / 1000)} s`,
      );
    }

    const [most, windowMs] = !limit
      ? [Infinity, 0]
      : 'perSecond' in limit
        ? [limit.perSecond, 1_000]
        : [limit.perMinute, MINUTE_MS];
    const recent = (limit && host.asked.get(limit.of)?.filter((at) => at > now - windowMs)) ?? [];
    const roomAt = (recent.at(-most) ?? 0) + windowMs;
    let wait = Math.max(host.quietUntil, roomAt) - now;

    const isShared = wait <= 0 && limit && 'perSecond' in limit;
    if (isShared && host.count(`${endpoint.url} ${limit.of}`, Math.floor(now / 1_000)) > most)
      wait = 1_000 - (now % 1_000);

    if (wait <= 0) {
      if (limit) host.asked.set(limit.of, [...recent, now]);
      return;
    }
    await sleep(wait, undefined, { signal });
  }
}

function urlOf({ url }: Endpoint, { path, query = {} }: Question<unknown>): URL {
  const target = new URL(`${url.replace(/\/+$/, '')}${path}`);
  for (const [name, value] of Object.entries(query)) {
    if (value !== undefined) target.searchParams.set(name, `${value}`);
  }
  return target;
}

/** Retry-After is a number of seconds, or a date. */
function timeOf(retryAfter: string | null): number {
  if (retryAfter === null) return 0;
  return (
    (/^\d+$/.test(retryAfter) ? Date.now() + Number(retryAfter) * 1000 : Date.parse(retryAfter)) ||
    0
  );
}

function wordsOf({ key }: Endpoint, body: unknown): string | undefined {
  const fields = new Map(Object.entries(body ?? {}));
  const said = ['detail', 'message', 'msg', 'title', 'error']
    .map((name) => fields.get(name))
    .find((value) => typeof value === 'string');

  return said && quoted(key ? said.replaceAll(key, '…') : said);
}

function unavailable({ title }: Endpoint, why: string): UnavailableError {
  return new UnavailableError(`${title} gave no usable answer (${why}).`);
}
