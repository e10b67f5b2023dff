import { WAVE_SIZE } from '../../chains/outbox.ts';
import { watchesMoreThan } from '../../journal/queries/open-transfers.ts';
import type { Desk } from '../model/desk.ts';
import { refresh, refreshSending } from './refresh.ts';

/** Refreshing more than this many after every wave would make a batch's time quadratic. */
const MOST_ON_EVERY_PASS = WAVE_SIZE;

/** So full refreshes take at most a tenth of the time, while there is more to sign. */
const REST_PER_LOOKING_TIME = 9;
const LONGEST_REST_MS = 120_000;

/**
 * Refreshes all watched transfers, unless that would slow a large batch. Then it refreshes only
 * those that are `sending`, which the next wave waits for. Any decision on the others refreshes
 * them first. Returns the failures.
 */
export async function refreshForPass(
  desk: Desk,
  hasMoreToSign: () => Promise<boolean>,
): Promise<string[]> {
  const { journal, memory } = desk;
  const start = performance.now();

  const canWait =
    start < memory.fullRefreshDueAt &&
    (await watchesMoreThan(journal.db, MOST_ON_EVERY_PASS)) &&
    (await hasMoreToSign());
  if (canWait) return (await refreshSending(desk)).failures;

  const { failures } = await refresh(desk);
  const end = performance.now();
  const until = end + Math.min(REST_PER_LOOKING_TIME * (end - start), LONGEST_REST_MS);

  // After a failure, refresh again on the next pass, so that it is reported for as long as it
  // lasts.
  memory.fullRefreshDueAt = failures.length > 0 ? 0 : until;
  return failures;
}
