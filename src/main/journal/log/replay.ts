// Policy reads the tables, but the hashes cover only the log. This checks the tables against the
// log.
import { createHash } from 'node:crypto';
import { setImmediate as pause } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { Kysely, SqliteDialect, sql } from 'kysely';
import { messageOf } from '../../../shared/errors.ts';
import type { JournalEvent } from '../model/events.ts';
import { decode } from '../model/json.ts';
import type { Db, Tables } from '../model/tables.ts';
import { keepingLookUps } from '../projections/look-ups.ts';
import { project } from '../projections/registry.ts';
import { logPosition } from '../queries/log.ts';
import { migrate } from '../sqlite/migrations/migrate.ts';

type Relied = {
  [Table in keyof Tables]?: { holds: string; columns: (keyof Tables[Table] & string)[] };
};

const RELIED_ON: Relied = {
  contacts: { holds: 'the address book', columns: ['address', 'name'] },
  policies: { holds: 'the policies last seen', columns: ['account', 'policy'] },
  usages: { holds: 'what calls have used', columns: ['account', 'counter', 'amount'] },
  endorsements: { holds: 'approvals', columns: ['batch', 'digest', 'approver'] },
  batches: { holds: 'what was reviewed and approved', columns: ['id', 'approval', 'review'] },
  transfers: {
    holds: 'what counts toward limits',
    columns: ['id', 'batch', 'account', 'outlay', 'signed_at', 'status', 'final'],
  },
  remedies: {
    holds: 'the remedies taken',
    columns: ['digest', 'subject', 'step', 'account', 'at', 'data'],
  },
  transfer_details: { holds: 'the plans', columns: ['id', 'row', 'plan'] },
  stretches: {
    holds: 'how many transfers each list has',
    columns: ['axis', 'start', 'status', 'chain', 'token', 'rail', 'transfers'],
  },
  day_totals: {
    holds: "each day's totals",
    columns: ['day', 'status', 'token', 'decimals', 'rail', 'transfers', 'amount', 'fees'],
  },
  day_times: { holds: 'delivery times', columns: ['day', 'rail', 'seconds', 'transfers'] },
  transfer_words_held: { holds: 'the index of words', columns: ['term', 'doc', 'offset'] },
  transfer_marks_held: { holds: 'the index of hashes', columns: ['term', 'doc'] },
  batch_words_held: { holds: "the index of batches' names", columns: ['term', 'doc', 'offset'] },
};

const ROWS_PER_READ = 500;

/** Replays the log into a scratch database, and names each table that differs. */
export async function verifyTables(db: Db): Promise<string[]> {
  // One snapshot, so that what is written meanwhile is in neither.
  const [position, found] = await db
    .transaction()
    .execute(async (inside) => [await logPosition(inside), await digestsOf(inside)] as const);

  // With no name, SQLite spills to a file of its own, and deletes that on closing.
  const database = new Sqlite('');
  try {
    migrate(database);
    database.exec('begin');
    const scratch = new Kysely<Tables>({ dialect: new SqliteDialect({ database }) });

    const fault = await replay(db, scratch, position);
    if (fault) return [fault];

    const due = await digestsOf(scratch);
    return Object.entries(RELIED_ON)
      .filter(([table]) => found.get(table) !== due.get(table))
      .map(([table, { holds }]) => `The table ${table} (${holds}) differs from the events.`);
  } finally {
    database.close();
  }
}

/** Returns an error message if an event cannot follow from those before it. */
async function replay(db: Db, scratch: Db, position: number): Promise<string | null> {
  for (let after = 0; after < position; after += ROWS_PER_READ) {
    const events = await db
      .selectFrom('events')
      .select(['seq', 'at', 'data'])
      .where('seq', '>', after)
      .where('seq', '<=', Math.min(after + ROWS_PER_READ, position))
      .orderBy('seq')
      .execute();

    let reached = after;
    try {
      const entries = events.map(({ seq, at, data }) => {
        reached = seq;
        return { seq, at, event: decode<JournalEvent>(data) };
      });
      await keepingLookUps(
        scratch,
        entries.map(({ event }) => event),
        async () => {
          for (const { seq, at, event } of entries) {
            reached = seq;
            await project(scratch, event, at);
          }
        },
      );
    } catch (error) {
      return `Event ${reached} does not follow from those before it (${messageOf(error)}).`;
    }
    // SQLite calls are synchronous, so without this a long replay would block the desk's other
    // work.
    await pause();
  }
  return null;
}

async function digestsOf(db: Db): Promise<Map<string, string>> {
  const digests = new Map<string, string>();

  for (const [table, { columns }] of Object.entries(RELIED_ON)) {
    const list = sql.join(columns.map((column) => sql.ref(column)));
    const query = db
      .selectFrom(table as keyof Tables)
      .select(sql<string>`json_array(${list})`.as('cells'))
      .orderBy(list);

    const hash = createHash('sha256');
    for await (const { cells } of query.stream(ROWS_PER_READ)) hash.update(cells);
    digests.set(table, hash.digest('hex'));
  }
  return digests;
}
