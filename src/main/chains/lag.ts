// A node that lags gives no error, so a chain's nodes are compared now and then.

export type Head = { number: number; time: number };

/** Healthy nodes differ by a block or two, and Ethereum's are 12 seconds apart. */
const LAG_SECONDS = 30;
const SURVEY_EVERY_MS = 15_000;

export const SURVEY_TIMEOUT_MS = 5_000;

export function lags(head: Head, heads: readonly Head[]): boolean {
  return heads.some(({ number, time }) => number > head.number && time > head.time + LAG_SECONDS);
}

/** Only the first comparison is waited for, so that a node which hangs holds up no later pass. */
export function surveyor(nodes: number, compare: () => Promise<void>): () => Promise<void> {
  let first: Promise<void> | undefined;
  let surveyedAt = Number.NEGATIVE_INFINITY;

  return async () => {
    if (nodes > 1 && performance.now() - surveyedAt > SURVEY_EVERY_MS) {
      surveyedAt = performance.now();
      const comparing = compare();
      first ??= comparing;
    }
    await first;
  };
}
