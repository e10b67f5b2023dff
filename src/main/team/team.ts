import { isOnPostgres } from '../journal/model/dialect.ts';
import type { ChangeEvent } from '../journal/model/events.ts';
import type { Journal, Writer } from '../journal/model/journal.ts';
import type { TeamDb } from './tables.ts';

/** The team's database, with the journal of whoever changes it. */
export type Team = {
  db: TeamDb;
  journal: Journal;
  now(): Date;
  /** Wraps each change, under the same lock. It rolls the change back by throwing. */
  review?<Made extends { change: Change }>(db: TeamDb, make: () => Promise<Made>): Promise<Made>;
};

export type Change = Omit<ChangeEvent, 'kind'>;

/**
 * Makes a change and records it in the audit trail. The journal's write lock puts all changes in one
 * order, and one that cannot be recorded is rolled back.
 */
export function change<T>(
  { db, journal, review = (_, go) => go() }: Team,
  make: (db: TeamDb) => Promise<{ change: Change; result: T }>,
): Promise<T> {
  const recording =
    (writer: Writer) =>
    async (inside: TeamDb): Promise<T> => {
      const { change, result } = await review(inside, () => make(inside));
      await writer.record([{ kind: 'change_made', ...change }]);
      return result;
    };

  return journal.transact((writer) =>
    // In PostgreSQL both are one database, so one transaction covers them.
    isOnPostgres(writer.db)
      ? recording(writer)(writer.db as unknown as TeamDb)
      : db.transaction().execute(recording(writer)),
  );
}
