// A restore takes revisions back, so they no longer show that a record has changed. Work that read
// the old journal could then sign from it, or vouch for a history that the restored one lacks.
import { randomUUID } from 'node:crypto';
import type { Database } from 'better-sqlite3';
import { UnavailableError } from '../../../shared/errors.ts';
import type { Journal } from '../journal.ts';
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

/** Gives a function that gives the journal for one call or pass. That records nothing after a restore. */
export function watchRestores(journal: Journal): () => Promise<Journal> {
  let current: { mark: string | null; journal: Journal } | undefined;

  return async () => {
    const mark = await restoreMark(journal.db);
    if (current?.mark !== mark) current = { mark, journal: heldTo(mark, journal) };
    return current.journal;
  };
}

function heldTo(mark: string | null, journal: Journal): Journal {
  const transact: Journal['transact'] = (work) =>
    journal.transact(async (writer) => {
      if ((await restoreMark(writer.db)) === mark) return work(writer);
      throw new UnavailableError('The journal was restored meanwhile, so this step was dropped.');
    });

  return {
    ...journal,
    transact,
    async record(events) {
      if (events.length > 0) await transact((writer) => writer.record(events));
    },
  };
}
