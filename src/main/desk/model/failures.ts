import { RefusedError, UnavailableError } from '../../../shared/errors.ts';

/**
 * Runs work that a node, a service or config.json may block, and returns the reason if one does.
 * Any other error is a bug, and still throws.
 */
export async function orFailure<T>(work: () => Promise<T>): Promise<T | { failure: string }> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof UnavailableError || error instanceof RefusedError) {
      return { failure: error.message };
    }
    throw error;
  }
}

/** As `orFailure`, for work that has no result. */
export async function failureIn(work: () => Promise<unknown>): Promise<string | null> {
  return (await orFailure(() => work().then(() => ({ failure: null })))).failure;
}

const MOST_TRIES = 8;

/**
 * An optimistic locking conflict: the journal changed between the read and the write, so nothing
 * was written.
 */
export const OVERTAKEN = Symbol('overtaken');

/** Retries `work` while it returns `OVERTAKEN`. */
export async function untilWritten<T>(work: () => Promise<T | typeof OVERTAKEN>): Promise<T> {
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const result = await work();
    if (result !== OVERTAKEN) return result;
  }
  throw new UnavailableError('Another process keeps changing these transfers. Try again.');
}
