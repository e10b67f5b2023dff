import type { JournalEvent } from './events.ts';
import type { Db } from './tables.ts';

/** The database that holds a home's journal. All of its users share one. */
export type Store = {
  db: Db;
  /** Runs `work` in one transaction, as the home's only writer. */
  exclusively<T>(work: (db: Db) => Promise<T>): Promise<T>;
  leases: Leases;
  close(): Promise<void>;
};

/**
 * Says which of several servers does a piece of work. A lease only saves work: revisions and unique
 * indexes keep the money safe if two hold it.
 */
export type Leases = {
  /** Whether this process holds it now. It keeps it until it releases it, or ends. */
  take(name: string): Promise<boolean>;
  /** Whether another process can take it now. */
  release(name: string): Promise<boolean>;
};

export type Writer = { db: Db; record(events: readonly JournalEvent[]): Promise<void> };

/** The store as one author uses it. */
export type Journal = Writer & {
  leases: Leases;
  /** The same journal, for another author. */
  as(actor: string): Journal;
  /**
   * Runs `work` as the home's only writer, and makes all that it records durable together.
   * Inside, read through the writer's `db` and never wait for a network.
   */
  transact<T>(work: (writer: Writer) => Promise<T>): Promise<T>;
};
