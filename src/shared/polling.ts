/** Most transfers arrive within this, so until then they are polled as often as the caller likes. */
const YOUNG_MS = 45_000;

/** So an update is late by at most a quarter of the time for which the transfer was quiet. */
const AGE_PER_REST = 4;

const LONGEST_REST_MS = 300_000;

/** The least wait between two polls, where nothing has happened for `ageMs`. Providers count every request. */
export function leastRestMs(ageMs: number, blockSeconds: number): number {
  const byAge = Math.min((ageMs - YOUNG_MS) / AGE_PER_REST, LONGEST_REST_MS);
  return Math.max(byAge, blockSeconds * 1000);
}
