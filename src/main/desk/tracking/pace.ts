import type { Journal } from '../../journal/journal.ts';
import { listWatched } from '../../journal/queries/transfers.ts';
import type { Desk } from '../model/desk.ts';
import { WAVE_SIZE } from '../sending/senders/sender.ts';
import { type Refreshed, refresh, refreshSending } from './refresh.ts';

/** Looking at more than this many again after every wave would make a batch's time quadratic. */
const MOST_ON_EVERY_PASS = WAVE_SIZE;

/** So looking at all of them takes at most a tenth of the time, while there is more to sign. */
const REST_PER_LOOKING_TIME = 9;
const LONGEST_REST_MS = 120_000;

/** When this process is next to look at all that is watched. */
const rests = new WeakMap<Journal, number>();

/**
 * Refreshes all that is watched, unless that would hold up a large batch: its next wave waits only
 * for those that are `sending`. Nothing is decided on the rest without a refresh of its own.
 */
export async function refreshForPass(
  desk: Desk,
  hasMoreToSign: () => Promise<boolean>,
): Promise<Pick<Refreshed, 'ids' | 'failures'>> {
  const { journal } = desk;
  const start = performance.now();

  if (start < (rests.get(journal) ?? 0)) {
    const ids = (await listWatched(journal.db)).map(({ id }) => id);
    if (ids.length > MOST_ON_EVERY_PASS && (await hasMoreToSign())) {
      return { ids, failures: (await refreshSending(desk)).failures };
    }
  }

  const { ids, failures } = await refresh(desk);
  const end = performance.now();
  const until = end + Math.min(REST_PER_LOOKING_TIME * (end - start), LONGEST_REST_MS);

  // What could not be seen is tried again at once, so that a trouble is told for as long as it lasts.
  if (failures.length > 0) rests.delete(journal);
  else rests.set(journal, until);
  return { ids, failures };
}
