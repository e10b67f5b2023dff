// A node or service that hangs would cost every pass its full time-out, and so hold up the transfers
// that do not need it. A caller with other work to do fails fast: it waits briefly, and then for a
// while not at all.

export type StallBreaker = {
  /** How long a caller that fails fast waits for a reply. Null: it does not ask. */
  timeoutMs(first: number): number | null;
  /** Every request reports here, whether or not its caller fails fast. */
  note(elapsedMs: number, timedOut: boolean): void;
};

export const STALLED = 'it does not respond';

/** How long a node gets to name its latest block, before a caller that fails fast moves on. */
export const NODE_STALL_MS = 4_000;

const LONGEST_WAIT_MS = 15_000;

/** So waiting for one that hangs takes at most a fifth of the time. */
const REST_PER_WAIT = 4;

export function createStallBreaker(): StallBreaker {
  let [lastMs, restsUntil] = [0, 0];

  return {
    // Twice the last request's time, so that one that is only slow is waited for in the end.
    timeoutMs: (first) =>
      performance.now() < restsUntil
        ? null
        : Math.ceil(Math.max(first, Math.min(2 * lastMs, LONGEST_WAIT_MS))),

    note(elapsedMs, timedOut) {
      lastMs = elapsedMs;
      restsUntil = timedOut ? performance.now() + REST_PER_WAIT * elapsedMs : 0;
    },
  };
}
