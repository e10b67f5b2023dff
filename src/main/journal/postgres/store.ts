import { sql } from 'kysely';
import { RefusedError, UnavailableError } from '../../../shared/errors.ts';
import { FORMAT, LATER_FORMAT } from '../model/format.ts';
import type { Store } from '../model/journal.ts';
import type { Db } from '../model/tables.ts';
import type { Database } from './connection.ts';
import { createLeases } from './leases.ts';
import { hasTables } from './schema.ts';

/** Signed bytes must be on disk before they are broadcast, whatever the database's default. */
const DURABLE = sql`case when current_setting('synchronous_commit') = 'off'
  then set_config('synchronous_commit', 'on', true) end`;

/** Only `journal move` makes a journal, so that a mistyped URL never gives an empty one. */
export async function openPostgresStore({ name, db, connect }: Database): Promise<Store> {
  if (!(await hasTables(db))) {
    throw new RefusedError(
      `The database ${name} holds no journal. Check WAYBILL_DATABASE_URL, or run \`waybill journal move\`.`,
    );
  }

  const { rows } = await sql<{ format: number }>`select format from home`.execute(db);
  const format = rows[0]?.format;
  if (format !== FORMAT) {
    throw new RefusedError(
      `The journal in ${name} has format ${format}, and this Waybill reads ${FORMAT}. ` +
        'Upgrade Waybill. The journal was not touched.',
    );
  }

  const leases = createLeases(connect);
  return {
    db,
    leases,
    exclusively: (work) => exclusively(db, work),
    async close() {
      await leases.close();
      await db.destroy();
    },
  };
}

/** One writer at a time, as in SQLite: the hash chain and the daily limits rely on it. */
function exclusively<T>(db: Db, work: (db: Db) => Promise<T>): Promise<T> {
  // Under a stricter level, `work` would not see what the writer before it committed.
  const transaction = db.transaction().setIsolationLevel('read committed');

  return transaction.execute(async (inside) => {
    const { rows } = await sql<{ format: number }>`
      update home set writes = writes + 1 returning format, ${DURABLE}`.execute(inside);
    if (rows[0]?.format !== FORMAT) throw new UnavailableError(LATER_FORMAT);
    return work(inside);
  });
}
