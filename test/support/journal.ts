import { journalOf } from '../../src/main/journal/journal.ts';
import { openStore } from '../../src/main/journal/sqlite/store.ts';
import type { Network } from '../../src/shared/config.ts';

/** A journal by itself, with no home around it. */
export async function openJournal(path: string, network: Network, now: () => Date, actor: string) {
  const store = await openStore(path, network, now);
  return { ...journalOf(store, actor, now), close: store.close };
}
