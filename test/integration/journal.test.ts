import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { sql } from 'kysely';
import { expect, onTestFinished, test } from 'vitest';
import type { Db } from '../../src/main/journal/model/tables.ts';
import { readLog } from '../../src/main/journal/queries/log.ts';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { deskForEachTest, PAST_REWARD } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { openJournal } from '../support/journal.ts';
import { databases, ON_POSTGRES, psql } from '../support/postgres.ts';

const desk = deskForEachTest();
const now = () => new Date();

async function tablesOf(db: Db) {
  const names = [
    'batches',
    'transfers',
    'transactions',
    'checkpoints',
    'contacts',
    'notes',
    'policies',
  ] as const;
  const tables = await Promise.all(
    names.map((name) => db.selectFrom(name).selectAll().orderBy(sql`1`).orderBy(sql`2`).execute()),
  );
  // The cursor is a cache, and not in the log.
  return tables.map((rows) => rows.map((each) => ({ ...each, cursor: null })));
}

test('the log alone rebuilds every table', async () => {
  desk.configure(({ accounts }) => {
    accounts[desk.role].policy = { limits: [{ token: 'USDC', perDay: '1000' }] };
  });
  const discarded = await desk.plan([row()]);
  await desk.api.batches.discard({ batch: discarded.batch!.id });
  await desk.pay([row(), row({ chain: 'base' })]);
  const [stuck] = await desk.pay([row({ recipient: UNSERVED_RECIPIENT })], 'in_flight');
  await desk.practice.controls.advance(PAST_REWARD);
  await desk.api.refunds.send({ ids: [stuck!.id] });
  await desk.api.transfers.addNote({ id: stuck!.id, text: 'Asked for another address.' });
  await desk.api.transfers.dismiss(stuck!);
  await desk.api.transfers.resend({ id: stuck!.id, overrule: 'It is still owed.' });
  await desk.api.contacts.save({ address: UNSERVED_RECIPIENT, name: 'Unserved' });

  const { db } = (await desk.home.open()).journal;
  let clock = '';
  const copy = await openJournal(
    join(desk.folder, 'copy.sqlite'),
    'practice',
    () => new Date(clock),
    'test',
  );
  onTestFinished(copy.close);
  for (const { at, event } of await readLog(db)) {
    clock = at;
    await copy.record([event]);
  }

  expect(await tablesOf(copy.db)).toEqual(await tablesOf(db));
});

test('an event can be neither changed nor deleted, and writes are synced', async () => {
  await desk.plan([row()]);
  const { db } = (await desk.home.open()).journal;

  await expect(db.deleteFrom('events').execute()).rejects.toThrow(/append-only/);
  await expect(db.updateTable('events').set({ data: '' }).execute()).rejects.toThrow(/append-only/);

  if (ON_POSTGRES) {
    await expect(sql`truncate events`.execute(db)).rejects.toThrow(/append-only/);
    psql(
      databases.get(desk.folder)!,
      'alter role waybill in database :DBNAME set synchronous_commit = off',
    );
    const setting = (db: Db) =>
      sql<any>`show synchronous_commit`.execute(db).then(({ rows }) => rows[0].synchronous_commit);
    const { journal } = await desk.reopen().open();

    expect(await setting(journal.db)).toBe('off');
    expect(await journal.transact((writer) => setting(writer.db))).toBe('on');
    return;
  }

  const { rows } = await sql`select * from pragma_synchronous, pragma_journal_mode`.execute(db);
  expect(rows).toEqual([{ synchronous: 2, journal_mode: 'wal' }]);
});

test('a journal that has served one network is refused for another', async () => {
  // An empty file belongs to no network yet.
  if (!ON_POSTGRES)
    await (await openJournal(join(desk.folder, 'journal.sqlite'), 'mainnet', now, 'test')).close();
  await desk.plan([row()]);

  await expect(desk.reopen().storage.open('mainnet')).rejects.toThrow(/belongs to practice/);
});

test('a journal from a later Waybill, or a damaged one, is refused untouched', async () => {
  const [later, damaged] = [join(desk.folder, 'later'), join(desk.folder, 'damaged')];
  new Sqlite(later).exec('pragma user_version = 999').close();
  writeFileSync(damaged, 'not a database, though long enough to be taken for one'.repeat(20));
  const before = [readFileSync(later), readFileSync(damaged)];

  await expect(openJournal(later, 'practice', now, 'test')).rejects.toThrow(/Upgrade Waybill/);
  await expect(openJournal(damaged, 'practice', now, 'test')).rejects.toThrow(/damaged/);
  expect([readFileSync(later), readFileSync(damaged)]).toEqual(before);
});

test('a journal that a later Waybill upgrades while it is open takes no more writes', async () => {
  await desk.plan([row()]);
  if (ON_POSTGRES) psql(databases.get(desk.folder)!, 'update home set format = 999');
  else new Sqlite(join(desk.folder, 'journal.sqlite')).exec('pragma user_version = 999').close();

  await expect(desk.plan([row()])).rejects.toThrow(/Upgrade Waybill/);
  expect((await desk.api.transfers.list({})).total).toBe(1);
});

test("a person's text is searched for as text", async () => {
  const memos = ["50% off'; drop table events; --", '50 x off'];
  await desk.plan(memos.map((memo) => row({ memo })));

  const { transfers } = await desk.api.transfers.list({ search: "50% OFF'; drop" });
  expect(transfers.map(({ memo }) => memo)).toEqual([memos[0]]);
  expect((await desk.api.transfers.list({ search: '50%off' })).total).toBe(0);
});
