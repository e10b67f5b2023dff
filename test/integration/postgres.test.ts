// The journal in PostgreSQL, with no chain. The tests that pay on both stores are named in vitest.config.ts.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { createRouterClient } from '@orpc/server';
import { sql } from 'kysely';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { LOCAL_USER } from '../../src/main/access/local.ts';
import type { Api } from '../../src/main/api/client.ts';
import { router } from '../../src/main/api/router.ts';
import { contextOf, createHome } from '../../src/main/hosts/home.ts';
import { COPIED } from '../../src/main/journal/backups/copy.ts';
import { moveJournal } from '../../src/main/journal/backups/move.ts';
import { restorePostgres } from '../../src/main/journal/backups/on-postgres.ts';
import { liftTimeLimit } from '../../src/main/journal/model/dialect.ts';
import type { Store } from '../../src/main/journal/model/journal.ts';
import type { Db } from '../../src/main/journal/model/tables.ts';
import { databaseAt } from '../../src/main/journal/postgres/connection.ts';
import { createLeases } from '../../src/main/journal/postgres/leases.ts';
import { batchesReadOtherwise, fileOfBatch } from '../../src/main/journal/queries/batches.ts';
import { withDatabase } from '../../src/main/journal/sqlite/file.ts';
import { markMoved } from '../../src/main/journal/sqlite/moved.ts';
import { openFile } from '../../src/main/journal/sqlite/store.ts';
import { runInProcess } from '../support/command.ts';
import { databases, moveToPostgres, newDatabase, psql } from '../support/postgres.ts';
import { HAS_POSTGRES } from '../support/postgres-programs.ts';

const STORED = join(import.meta.dirname, '../journals');
const ADDRESS = '0x3715af48D46Ea8Ef5721A33E78D70ad55dF4c168';

let emptyDatabase: () => string | Promise<string> = newDatabase;

beforeAll(async () => {
  if (HAS_POSTGRES) return undefined;

  const pglite = await (await import('../support/pglite.ts')).startPglite();
  emptyDatabase = pglite.newDatabase;
  return pglite.stop;
});

/** A home with a journal that a release wrote, or with none. */
function newFolder(journal?: string): string {
  const folder = mkdtempSync(join(tmpdir(), 'waybill-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));

  if (journal) {
    const stored = readFileSync(join(STORED, `${journal}.sqlite.gz`));
    writeFileSync(join(folder, 'journal.sqlite'), gunzipSync(stored));
    const config = readFileSync(join(STORED, 'format-8-every-event.config.json'));
    writeFileSync(join(folder, 'config.json'), config);
  }
  return folder;
}

function open(folder: string, databaseUrl = databases.get(folder)) {
  const home = createHome(folder, { say() {}, progress() {}, databaseUrl });
  onTestFinished(home.close);
  return { home, api: createRouterClient(router, { context: contextOf(home, LOCAL_USER) }) };
}

async function moved(journal = 'format-8-every-event') {
  const folder = newFolder(journal);
  const url = await moveToPostgres(folder, await emptyDatabase());
  return { folder, url, ...open(folder) };
}

const eventsIn = (db: Db) => db.selectFrom('events').selectAll().orderBy('seq').execute();

/** All that the screens read from the journal alone. */
async function screensOf(api: Api) {
  const { transfers } = await api.transfers.list({});
  const { batches } = await api.batches.list({ offset: 0, limit: 100 });
  const some = transfers.filter((_, index) => index % 7 === 0);
  const texts = some.flatMap(({ id, reference, recipient, originTx, memo }) =>
    [
      id,
      reference,
      reference?.slice(-2),
      memo?.toUpperCase(),
      recipient.slice(0, 7),
      originTx,
      originTx?.slice(-9),
    ].filter((text) => typeof text === 'string'),
  );

  const queries = [
    ...(['created', 'amount', 'status'] as const).flatMap((sort) => [
      { sort, direction: 'asc' as const, offset: 3, limit: 9 },
      { sort, status: ['delivered' as const, 'refunded' as const], token: 'USDC' },
    ]),
    { needsYou: true as const },
    { withActions: true as const },
    ...[...texts, '%', 'é\0_', '0x', 'zz'].map((search) => ({ search })),
  ];
  const lists = [];
  for (const query of queries) {
    const page = await api.transfers.list(query);
    lists.push([query, page.total, page.transfers.map(({ id }) => id)]);
  }

  return {
    transfers,
    batches,
    lists,
    found: await Promise.all(batches.map(({ name }) => api.search({ text: name.toUpperCase() }))),
    totals: await api.overview.totals(),
    activity: await api.overview.activity({ days: 366 }),
    needs: await api.overview.needs({ limit: 100 }),
    contacts: await api.contacts.list(),
    audit: await api.audit.list({ limit: 1_000 }),
    verdict: await api.audit.verify({}),
  };
}

test.each(['format-8', 'format-8-every-event'])(
  'the moved journal %s has the same events, and every screen reads the same',
  async (journal) => {
    const folder = newFolder(journal);
    const file = open(folder);
    const before = await screensOf(file.api);
    const events = await eventsIn((await file.home.open()).journal.db);
    expect(before.lists.filter(([, total]) => total !== 0).length).toBeGreaterThan(12);

    const url = await emptyDatabase();
    const ran = await runInProcess(folder, 'journal', 'move', '--database', url, '--yes', '--json');
    expect(ran.json).toEqual({ events: events.length, head: before.verdict.head });

    const { home, api } = open(folder, url);
    const { db } = (await home.open()).journal;
    expect(await eventsIn(db)).toEqual(events);
    expect(await screensOf(api)).toEqual(before);
    expect(before.verdict.faults).toEqual([]);

    // The guard against paying one file twice under two readings.
    const files = await Promise.all(before.batches.map(({ id }) => fileOfBatch(db, id)));
    const index = files.findIndex(Boolean);
    const others = await batchesReadOtherwise(db, files[index]!.text, 'another reading');
    expect(others.map(({ id }) => id)).toContain(before.batches[index]!.id);
  },
);

test('both databases have the same columns, and the same guards against paying twice', async () => {
  const file = (await open(newFolder()).home.open()).journal.db;
  const { db } = (await (await moved('format-8')).home.open()).journal;

  const columnsOf = async (each: Db) =>
    (await each.introspection.getTables())
      .filter(({ name }) => COPIED.includes(name as any))
      .flatMap(({ name, columns }) => columns.map((column) => `${name}.${column.name}`))
      .sort();
  expect(await columnsOf(db)).toEqual(await columnsOf(file));

  const guardsIn = async (each: Db, query: string) =>
    (await sql.raw<{ text: string }>(query).execute(each)).rows
      .map(({ text }) => text.toLowerCase().replace(/public\.|using btree|[\s()]/g, ''))
      .sort();
  const guards = await guardsIn(
    file,
    "select sql as text from sqlite_schema where name like 'one_%'",
  );
  expect(guards).toHaveLength(3);
  expect(
    await guardsIn(db, "select indexdef as text from pg_indexes where indexname like 'one_%'"),
  ).toEqual(guards);
});

test('the file that is left can no longer pay, be backed up, be restored over, or move again', async () => {
  const folder = newFolder('format-8-every-event');
  const wasOpen = open(folder);
  const { file } = await wasOpen.home.storage.backUp();
  await wasOpen.home.open();
  const url = await moveToPostgres(folder, await emptyDatabase());
  databases.delete(folder);

  const save = wasOpen.api.contacts.save({ address: ADDRESS, name: 'Late' });
  await expect(save).rejects.toThrow(/has moved to the database 127.0.0.1/);
  for (const args of [
    ['list'],
    ['backup'],
    ['restore', file],
    ['journal', 'move', '--database', url],
  ]) {
    const { status, stderr } = await runInProcess(folder, ...args, '--yes');
    expect([args[0], status, stderr]).toEqual([args[0], 2, expect.stringContaining('has moved')]);
  }
});

test("a move takes the configuration and the users, and a second server needs only the database's URL", async () => {
  const folder = newFolder();
  writeFileSync(join(folder, 'config.json'), '{"network": "testnet"}');
  await open(folder).api.users.add({ name: 'Ada', roles: ['admin'] });
  const url = await moveToPostgres(folder, await emptyDatabase());
  const [first, second] = [open(folder), open(newFolder(), url)];
  expect(existsSync(join(folder, 'config.json'))).toBe(false);

  const { version } = await second.home.configStore.read();
  await first.home.configStore.edit(LOCAL_USER, version, (file) => {
    file.routing = { withinSeconds: 60 };
  });
  await first.api.users.add({ name: 'Ben', roles: ['viewer'] });

  await expect(second.home.configStore.edit(LOCAL_USER, version, () => {})).rejects.toThrow(
    /meanwhile/,
  );
  expect((await second.home.open()).config).toMatchObject({
    network: 'testnet',
    routing: { withinSeconds: 60 },
  });
  expect((await second.api.users.list()).map(({ name }) => name)).toEqual(['Ada', 'Ben']);
});

test('a wrong database is refused, and the home stays as it was', async () => {
  const folder = newFolder('format-8');
  const url = await emptyDatabase();
  const move = async (to: string) =>
    (await runInProcess(folder, 'journal', 'move', '--database', to, '--yes')).stderr;

  await expect(open(newFolder(), url).home.open()).rejects.toThrow(/holds no journal/);
  await moveToPostgres(newFolder(), url);

  expect(await move(url)).toMatch(/holds a journal already/);
  expect(await move('mysql://ada:hunter2@127.0.0.1/x')).toMatch(/must have the form/);
  const unreachable = await move('postgres://ada:hunter2@127.0.0.1:1/x');
  expect(unreachable).toMatch(/127.0.0.1:1\/x cannot be reached/);
  expect(unreachable).not.toContain('hunter2');

  await expect(open(folder, url).home.open()).rejects.toThrow(/has a journal of its own/);
  await open(folder).api.contacts.save({ address: ADDRESS, name: 'Still here' });
});

test('a move that fails leaves the file open, and one that was cut off is finished by running it again', async () => {
  const folder = newFolder('format-8');
  const url = await emptyDatabase();
  const database = databaseAt(url);
  const path = join(folder, 'journal.sqlite');
  const sqlite = await openFile(path, () => new Date());
  onTestFinished(() => database.db.destroy().then(() => void sqlite.close()));

  const failing = moveJournal(sqlite, database, 'practice', () =>
    Promise.reject(new Error('full')),
  );
  await expect(failing).rejects.toThrow('full');
  await open(folder).api.contacts.save({ address: ADDRESS, name: 'Still here' });

  // Cut off before the database's commit, and then after it.
  for (const _ of [1, 2]) {
    withDatabase(path, (each) => markMoved(each, { to: database.name, isDone: false }));
    await expect(open(folder, '').home.open()).rejects.toThrow(/Run `waybill journal move` again/);
    await moveToPostgres(folder, url);
  }
  expect(await open(folder).api.contacts.list()).toContainEqual({
    address: ADDRESS,
    name: 'Still here',
  });
});

test.runIf(HAS_POSTGRES)('a move whose commit gets no answer leaves the file closed', async () => {
  const folder = newFolder('format-8');
  const database = databaseAt(await emptyDatabase());
  const sqlite = await openFile(join(folder, 'journal.sqlite'), () => new Date());
  onTestFinished(() => database.db.destroy().then(() => void sqlite.close()));

  // The database then looks empty, as it does while a commit waits for a standby.
  const hangUpAtCommit = sql.raw(`
    create function hang_up() returns trigger language plpgsql as $$
      begin perform pg_terminate_backend(pg_backend_pid()), pg_sleep(5); return null; end $$;
    create constraint trigger hang_up after insert on config initially deferred
      for each row execute function hang_up();
    insert into config values ('')`);
  const move = moveJournal(sqlite, database, 'practice', async (db) => {
    await hangUpAtCommit.execute(db);
  });

  await expect(move).rejects.toThrow(/did not answer/);
  await expect(open(folder).home.open()).rejects.toThrow(/Run `waybill journal move` again/);
});

test('a restore whose commit gets no answer keeps the journal that it replaced', async () => {
  const { folder, home, api } = await moved('format-8');
  await home.open();
  const { file } = await home.storage.backUp();
  await api.contacts.save({ address: ADDRESS, name: 'After the backup' });

  const store = await home.storage.open('practice');
  const exclusively: Store['exclusively'] = (work) =>
    store.exclusively(work).then(() => Promise.reject(new Error('no answer')));
  const restore = restorePostgres({ ...store, exclusively }, join(folder, 'journal.sqlite'), file, {
    network: 'practice',
    now: new Date(),
    by: { name: 'Ada' },
  });

  await expect(restore).rejects.toThrow('no answer');
  expect(readdirSync(join(folder, 'backups'))).toContainEqual(expect.stringContaining('replaced'));
});

test('a backup of the database restores into the database, and into a file', async () => {
  const { folder, home, api } = await moved('format-8');
  const before = await screensOf(api);
  const { file } = (await runInProcess(folder, 'backup', '--json')).json;

  await api.contacts.save({ address: ADDRESS, name: 'After the backup' });
  const overtaken = await home.open();
  const { replaced } = (await runInProcess(folder, 'restore', file, '--yes', '--json')).json;

  const late = overtaken.journal.record([{ kind: 'contact_removed', contact: ADDRESS }]);
  await expect(late).rejects.toThrow(/restored meanwhile/);
  const after = await screensOf(api);
  expect([after.transfers, after.lists, after.contacts]).toEqual([
    before.transfers,
    before.lists,
    before.contacts,
  ]);
  expect((await api.audit.verify({ head: before.verdict.head })).faults).toEqual([]);
  await expect(overtaken.journal.db.deleteFrom('events').execute()).rejects.toThrow(/append-only/);

  const inFile = newFolder();
  await runInProcess(inFile, 'restore', replaced, '--yes');
  expect(await open(inFile).api.contacts.list()).toContainEqual({
    address: ADDRESS,
    name: 'After the backup',
  });
  expect((await open(inFile).api.audit.verify({})).faults).toEqual([]);
});

test('the audit finds an edited table, an edited index and an edited event', async () => {
  const { home, api } = await moved();
  const { db } = (await home.open()).journal;
  const faultsAfter = async (statement: string) => {
    await sql.raw(statement).execute(db);
    return (await api.audit.verify({})).faults;
  };

  expect(await faultsAfter('delete from transfer_marks where rowid = 2')).toEqual([
    'The table transfer_marks (the index of hashes) differs from the events.',
  ]);
  expect(await faultsAfter("update transfers set outlay = '{}' where seq = 1")).toContain(
    'The table transfers (the current plans, and what counts toward limits) differs from the events.',
  );
  expect(
    await faultsAfter(
      "alter table events disable trigger all; update events set actor = 'x' where seq = 5",
    ),
  ).toEqual([expect.stringMatching(/^Event 5 .* was edited/)]);
});

test('a note with a NUL is stored and found, and a write that is rolled back leaves no gap', async () => {
  const { home, api } = await moved();
  const { id } = (await api.transfers.list({ limit: 1 })).transfers[0]!;
  const note = {
    kind: 'transfer_noted',
    transfer: id,
    text: 'Ticket\0 \ud800 Übermorgen',
  } as const;
  const { journal } = await home.open();

  const failing = journal.transact((writer) =>
    writer.record([note]).then(() => Promise.reject(new Error('no'))),
  );
  await expect(failing).rejects.toThrow('no');
  await journal.record([note]);

  expect((await api.transfers.list({ search: 'ÜBERMORGEN' })).transfers).toMatchObject([{ id }]);
  expect((await api.audit.verify({})).faults).toEqual([]);
});

test.runIf(HAS_POSTGRES)('servers that write at once make one unbroken trail', async () => {
  const { url, api } = await moved('format-8');
  const { events } = await api.audit.verify({});
  const { id } = (await api.transfers.list({ limit: 1 })).transfers[0]!;
  const servers = [1, 2, 3].map(() => open(newFolder(), url).api);

  await Promise.all(
    servers.flatMap((server) =>
      Array.from({ length: 15 }, (_, n) => server.transfers.addNote({ id, text: `Note ${n}` })),
    ),
  );
  expect(await api.audit.verify({})).toMatchObject({ events: events + 45, faults: [] });
});

test.runIf(HAS_POSTGRES)(
  'one server holds a lease, and another takes it when that one is gone',
  async () => {
    const { url, home } = await moved('format-8');
    const { db, leases } = (await home.open()).journal;
    const other = (await open(newFolder(), url).home.open()).journal.leases;

    expect([
      await other.take('a'),
      await other.take('a'),
      await leases.take('a'),
      await leases.take('b'),
    ]).toEqual([true, true, false, true]);
    await other.release('a');
    expect([await leases.take('a'), await other.take('a')]).toEqual([true, false]);

    await sql`select pg_terminate_backend(pid) from pg_locks where locktype = 'advisory'
    and database = (select oid from pg_database where datname = current_database())`.execute(db);
    await expect.poll(() => other.take('a')).toBe(true);
    expect([await leases.take('a'), await leases.take('a')]).toEqual([false, false]);
  },
);

test.runIf(HAS_POSTGRES)(
  'a server keeps its lease while it is idle, and not while frozen',
  async () => {
    const url = newDatabase();
    const { connect, db } = databaseAt(url);
    const [holder, other] = [createLeases(connect, 2_000), createLeases(connect)];
    onTestFinished(async () => {
      await Promise.all([holder.close(), other.close()]);
      await db.destroy();
    });
    expect(await holder.take('a')).toBe(true);

    await sql`select pg_sleep(2.2)`.execute(db);
    expect(await other.take('a')).toBe(false);

    // This blocks the whole process, with its connections open.
    psql(url, `set lock_timeout = '20s'; select pg_advisory_lock(hashtextextended('a', 0))`);
    await expect.poll(() => other.take('a')).toBe(true);
    expect([await holder.take('a'), await holder.take('b')]).toEqual([false, true]);
  },
);

test.skipIf(!HAS_POSTGRES)(
  'a query that gets no answer fails and is rolled back, unless its limit is lifted',
  async () => {
    const { db } = databaseAt(newDatabase(), 500);
    onTestFinished(() => db.destroy());
    const slowly = (before: (inside: Db) => Promise<unknown>) =>
      db.transaction().execute(async (inside) => {
        await before(inside);
        await sql`select pg_sleep(0.8)`.execute(inside);
      });
    const create = (inside: Db) => sql`create table kept (id int)`.execute(inside);

    await slowly(liftTimeLimit);
    await expect(slowly(create)).rejects.toThrow(/did not answer \(timed out after 0.5 s\)/);
    expect(await db.introspection.getTables()).toEqual([]);
  },
);
