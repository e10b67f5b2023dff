// A transfer's plan and state are read from the log, so damage there must never pass for an earlier state.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import Sqlite, { type Database } from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import { transfersById } from '../../src/main/journal/queries/transfers.ts';
import { DamagedError } from '../../src/main/journal/sqlite/file.ts';
import { formatVersion, migrate } from '../../src/main/journal/sqlite/migrations/migrate.ts';
import { dbOf } from '../../src/main/journal/sqlite/store.ts';
import { UnavailableError } from '../../src/shared/errors.ts';

const RELEASED = gunzipSync(
  readFileSync(join(import.meta.dirname, '../journals/format-8-every-event.sqlite.gz')),
);

/** The released journal, without the triggers that keep its events from being changed. */
function unguarded(): Database {
  const folder = mkdtempSync(join(tmpdir(), 'waybill-'));
  writeFileSync(join(folder, 'journal.sqlite'), RELEASED);
  const sqlite = new Sqlite(join(folder, 'journal.sqlite'));
  onTestFinished(() => {
    sqlite.close();
    rmSync(folder, { recursive: true });
  });

  const triggers = "select name from sqlite_schema where type = 'trigger' and tbl_name = 'events'";
  for (const name of sqlite.prepare(triggers).pluck().all()) sqlite.exec(`drop trigger ${name}`);
  return sqlite;
}

test.each(['first_event', 'plan_event', 'state_event'])(
  'a transfer whose %s is lost or damaged is not read, and the error says why',
  async (pointer) => {
    const sqlite = unguarded();
    migrate(sqlite);
    const { id, seq } = sqlite
      .prepare(
        `select id, ${pointer} as seq from transfers
        where first_event < ${pointer === 'first_event' ? 'state_event' : pointer} order by id`,
      )
      .get() as { id: string; seq: number };
    const read = () => transfersById(dbOf(sqlite), [id]);
    expect(await read()).toHaveLength(1);

    for (const change of [
      "update events set data = replace(data, subject, 't_other')",
      ...['{"kind":', 'z1:AAAA', 'null', ''].map((data) => `update events set data = '${data}'`),
      'delete from events',
    ]) {
      sqlite.exec(`${change} where seq = ${seq}`);
      await expect(read(), change).rejects.toThrow(UnavailableError);
      await expect(read(), change).rejects.toThrow(/journal is damaged/);
    }
  },
);

test.each([
  "delete from events where kind = 'transfer_planned'",
  "delete from events where kind = 'transfer_replanned'",
  "delete from events where kind = 'transfer_seen'",
  `update events set data = replace(data, '"recipient":"0x', '"recipient":"0X')`,
])('a released journal keeps its copies of the plans after: %s', (damage) => {
  const sqlite = unguarded();
  sqlite.exec(damage);

  expect(() => migrate(sqlite)).toThrow(DamagedError);
  expect(formatVersion(sqlite)).toBe(8);
});
