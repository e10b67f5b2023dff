import { existsSync } from 'node:fs';
import { sql } from 'kysely';
import { RefusedError } from '../../../shared/errors.ts';
import { backUpPostgres, restorePostgres } from '../../journal/backups/on-postgres.ts';
import type { Store } from '../../journal/model/journal.ts';
import type { Db } from '../../journal/model/tables.ts';
import type { Database } from '../../journal/postgres/connection.ts';
import { openPostgresStore } from '../../journal/postgres/store.ts';
import { withDatabase } from '../../journal/sqlite/file.ts';
import { movedOf } from '../../journal/sqlite/moved.ts';
import type { TeamDb } from '../../team/tables.ts';
import { journalPath } from '../home-folder.ts';
import type { Storage } from './storage.ts';

/** The home still holds the keystores, the logs and the backups. */
export function storageInPostgres(folder: string, database: Database, now: () => Date): Storage {
  const journal = journalPath(folder);
  let opening: Promise<Store> | undefined;

  function open(): Promise<Store> {
    opening ??= (async () => {
      assertNoOwnJournal(journal, database.name);
      return openPostgresStore(database);
    })().catch((error: unknown) => {
      // The database may be back by the next call.
      opening = undefined;
      throw error;
    });
    return opening;
  }
  const db = async (): Promise<Db> => (await open()).db;

  return {
    config: {
      async read(inside) {
        const { rows } = await sql<{ text: string }>`select text from config`.execute(
          inside ?? (await db()),
        );
        return rows[0]?.text ?? '';
      },
      async replace(before, after, inside) {
        const update = sql`update config set text = ${after} where text = ${before}`;
        return (await update.execute(inside ?? (await db()))).numAffectedRows === 1n;
      },
    },

    async open(network) {
      const store = await open();
      const home = await store.db.selectFrom('home').select('network').executeTakeFirstOrThrow();
      if (home.network === network) return store;
      throw new RefusedError(
        `The journal in ${database.name} belongs to ${home.network}, but its configuration says ${network}.`,
      );
    },

    team: async () => (await db()) as unknown as TeamDb,
    backUp: async (file) => backUpPostgres(await db(), journal, now(), file),
    restore: async (file, network, by) =>
      restorePostgres(await open(), journal, file, { network, now: now(), by }),

    async close() {
      await ((await opening?.catch(() => undefined))?.close() ?? database.db.destroy());
    },
  };
}

/** The variable may be set for a whole shell, and must not turn a practice home into the real desk. */
function assertNoOwnJournal(journal: string, database: string): void {
  if (!existsSync(journal) || withDatabase(journal, movedOf)?.isDone) return;

  throw new RefusedError(
    `WAYBILL_DATABASE_URL names ${database}, but this home has a journal of its own. ` +
      'Unset it, use an empty home, or run `waybill journal move`.',
  );
}
