import { UnavailableError } from '../../../shared/errors.ts';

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
