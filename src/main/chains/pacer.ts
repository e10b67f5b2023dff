// Keeps requests within one node's rate limit. Few providers publish theirs, so it is learned from
// their refusals: lowered to what the node has just served, and raised again step by step.
import pLimit from 'p-limit';
import { z } from 'zod';
import type { NodeCache } from './node-cache.ts';

/** Sends a request once there is room for it. A reply of the kind `limited` slows the later ones. */
export type Pacer = <R extends { kind: string }>(send: () => Promise<R>) => Promise<R>;

type Sent = { at: number; limited: boolean };

/** A second, and a margin for requests that arrive closer together than they left. */
const WINDOW_MS = 1_100;

/** All that is in flight is refused when a limit is first hit, so few are sent at once at first. */
const AT_ONCE = { first: 4, most: 16, servedPerStep: 50 };

/** One refusal may be a gateway's hiccup. It takes two in a row, or about one request in ten. */
const PRESSURE = { decay: 0.95, enough: 1.9 };

/** How many requests are served before a higher rate is tried. It doubles each time that fails. */
const PATIENCE = { first: 30, most: 480 };

/** The first estimate is never lower, in case another program had used up the allowance. */
const LOWEST_FIRST_RATE = 5;

/** `ceiling` is the configured limit, in requests a second. */
export function createPacer(
  url: string,
  cache: NodeCache,
  ceiling = Number.POSITIVE_INFINITY,
): Pacer {
  const learned = cache(`rate ${url}`, z.int().positive());
  const inFlight = pLimit(AT_ONCE.first);
  let recent: Sent[] = [];
  let rate: number | undefined;
  let loweredAt = Number.NEGATIVE_INFINITY;
  let [pressure, served, streak, patience] = [0, 0, 0, PATIENCE.first];
  /** How far the rate was last raised, while that is still on trial. */
  let step = 0;
  let waited = false;

  const current = (): number => Math.min(rate ?? learned.get() ?? ceiling, ceiling);

  async function takeTurn(): Promise<Sent> {
    for (;;) {
      const now = performance.now();
      recent = recent.filter(({ at }) => at > now - 2 * WINDOW_MS);

      const blocking = recent[recent.length - current()];
      if (!blocking || blocking.at + WINDOW_MS <= now) {
        const sent = { at: now, limited: false };
        recent.push(sent);
        return sent;
      }
      waited = true;
      await new Promise((resolve) => setTimeout(resolve, Math.ceil(blocking.at + WINDOW_MS - now)));
    }
  }

  function noteServed(): void {
    pressure *= PRESSURE.decay;
    if (++served % AT_ONCE.servedPerStep === 0)
      inFlight.concurrency = Math.min(inFlight.concurrency + 1, AT_ONCE.most);
    if (++streak < patience || !waited || current() >= ceiling) return;

    if (step > 0) learned.set(current());
    [step, streak, waited] = [Math.max(1, 2 * step), 0, false];
    rate = current() + step;
  }

  function noteLimited(sent: Sent): void {
    sent.limited = true;
    const allowed = recent.filter(
      ({ at, limited }) => !limited && at <= sent.at && at > sent.at - 1_000,
    ).length;
    // With nothing served, it is a spent quota. One sent before the last change says nothing new.
    if (allowed === 0 || sent.at < loweredAt) return;

    pressure += 1;
    if (step > 0) {
      rate = current() - step;
      patience = Math.min(2 * patience, PATIENCE.most);
    } else if (pressure >= PRESSURE.enough) {
      rate = lowered(current(), allowed);
      patience = PATIENCE.first;
    } else return;

    [step, streak, pressure, loweredAt] = [0, 0, 0, performance.now()];
    learned.set(rate);
  }

  return (send) =>
    inFlight(async () => {
      const sent = await takeTurn();
      const reply = await send();

      if (reply.kind === 'limited') noteLimited(sent);
      else noteServed();
      return reply;
    });
}

/** To what the node allowed in the second before it refused, and by a fifth to a half. */
function lowered(rate: number, allowed: number): number {
  if (!Number.isFinite(rate)) return Math.max(allowed, LOWEST_FIRST_RATE);
  return Math.max(1, Math.floor(Math.min(Math.max(allowed, rate / 2), 0.8 * rate)));
}
