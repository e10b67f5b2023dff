import type { JournalEvent } from './events.ts';
import type { Db } from './tables.ts';

/** The database that holds a home's journal. All of its users share one. */
export type Store = {
  db: Db;
  /** Runs `work` in one transaction, as the home's only writer. */
  exclusively<T>(work: (db: Db) => Promise<T>): Promise<T>;
  close(): Promise<void>;
};

type Writer = { db: Db; record(events: readonly JournalEvent[]): Promise<void> };

/** The store as one author uses it. */
export type Journal = Writer & {
  /**
   * Runs `work` as the home's only writer, and makes all that it records durable together.
   * Inside, read through the writer's `db` and never wait for a network.
   */
  transact<T>(work: (writer: Writer) => Promise<T>): Promise<T>;
};
