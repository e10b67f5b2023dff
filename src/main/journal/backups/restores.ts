// A restore rolls revisions back, which defeats optimistic locking. Work that read the old journal
// could then sign from it, or record a history check that does not hold for the restored one.
import { randomUUID } from 'node:crypto';
import type { Database } from 'better-sqlite3';
import { UnavailableError } from '../../../shared/errors.ts';
import type { Store } from '../model/journal.ts';
import type { Db } from '../model/tables.ts';
import { readPreference } from '../queries/preferences.ts';

const KEY = 'restore';

export function markRestored(sqlite: Database): void {
  sqlite
    .prepare('insert or replace into preferences (key, value) values (?, ?)')
    .run(KEY, randomUUID());
}

/** It differs after each restore, and is null before the first. */
export function restoreMark(db: Db): Promise<string | null> {
  return readPreference(db, KEY);
}

/**
 * Returns a function that gives the store for one call or pass. That store refuses to write after
 * a restore. It is the same object until then.
 */
export function watchRestores(store: Store): () => Promise<Store> {
  let current: { mark: string | null; store: Store } | undefined;

  return async () => {
    const mark = await restoreMark(store.db);
    if (current?.mark !== mark) current = { mark, store: heldTo(mark, store) };
    return current.store;
  };
}

function heldTo(mark: string | null, store: Store): Store {
  return {
    ...store,
    exclusively: (work) =>
      store.exclusively(async (db) => {
        if ((await restoreMark(db)) === mark) return work(db);
        throw new UnavailableError('The journal was restored meanwhile, so this step was dropped.');
      }),
  };
}
