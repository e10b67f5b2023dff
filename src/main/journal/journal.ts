import { append } from './log/log.ts';
import type { Journal, Store } from './model/journal.ts';

/** Every event that it records names `actor` as its author. */
export function journalOf(store: Store, actor: string, now: () => Date): Journal {
  const transact: Journal['transact'] = (work) =>
    store.exclusively((db) =>
      work({ db, record: (events) => append(db, events, { at: now().toISOString(), actor }) }),
    );

  return {
    db: store.db,
    leases: store.leases,
    as: (other) => journalOf(store, other, now),
    transact,
    async record(events) {
      if (events.length > 0) await transact((writer) => writer.record(events));
    },
  };
}
