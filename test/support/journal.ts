import { journalPath } from '../../src/main/hosts/home-folder.ts';
import { journalOf } from '../../src/main/journal/journal.ts';
import { decompress } from '../../src/main/journal/model/compression.ts';
import { withDatabase } from '../../src/main/journal/sqlite/file.ts';
import { openStore } from '../../src/main/journal/sqlite/store.ts';
import type { Network } from '../../src/shared/config.ts';

/** A journal by itself, with no home around it. */
export async function openJournal(path: string, network: Network, now: () => Date, actor: string) {
  const store = await openStore(path, network, now);
  return { ...journalOf(store, actor, now), close: store.close };
}

/** Every event of a home's journal as JSON. A search of the file's bytes would miss the compressed ones. */
export function eventTexts(folder: string): string[] {
  return withDatabase(journalPath(folder), (sqlite) =>
    sqlite
      .prepare<[], string>('select data from events order by seq')
      .pluck()
      .all()
      .map(decompress),
  );
}
