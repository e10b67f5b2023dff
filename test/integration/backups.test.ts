import { readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import Sqlite from 'better-sqlite3';
import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { cacheTransfers } from '../../src/main/hosts/cli/transfer-cache.ts';
import { createLog } from '../../src/main/hosts/log-file.ts';
import { backUp, restore } from '../../src/main/journal/backups/backups.ts';
import { verifyTrail } from '../../src/main/journal/log/audit.ts';
import { verifyTables } from '../../src/main/journal/log/replay.ts';
import { FORMAT } from '../../src/main/journal/model/format.ts';
import { LOCK_PATIENCE_MS } from '../../src/main/journal/model/tables.ts';
import { withDatabase } from '../../src/main/journal/sqlite/file.ts';
import { migrate } from '../../src/main/journal/sqlite/migrations/migrate.ts';
import type { Network } from '../../src/shared/config.ts';
import { unbalanced } from '../support/books.ts';
import { deskForEachTest, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { openJournal } from '../support/journal.ts';

const STORED = join(import.meta.dirname, '../journals');

const desk = deskForEachTest();
const now = () => new Date();
const inHome = (...names: string[]) => join(desk.folder, ...names);
const putBack = (file: string, journal = inHome('journal.sqlite'), network: Network = 'practice') =>
  restore(journal, file, { network, now: now(), by: { name: 'ada' } });
const count = async () => (await desk.api.transfers.list({})).total;

test('a replaced or discarded draft is in no file of the home, and in no later backup', async () => {
  const set = (value: string | null) => desk.api.preferences.set({ key: 'batch-draft', value });
  const filesWith = (text: string) =>
    readdirSync(desk.folder, { recursive: true, encoding: 'utf8' }).filter(
      (name) => statSync(inHome(name)).isFile() && readFileSync(inHome(name)).includes(text),
    );

  // As an earlier release leaves one: deleted, and still in the free pages.
  await desk.api.preferences.get({ key: 'batch-draft' });
  withDatabase(inHome('journal.sqlite'), (sqlite) => {
    sqlite.pragma('secure_delete = OFF');
    sqlite.prepare('insert into preferences values (?, ?)').run('old', 'of old '.repeat(200_000));
    sqlite.exec("delete from preferences where key = 'old'");
  });
  expect(filesWith('of old')).not.toEqual([]);

  for (const [times, next] of [
    [1, 'another'],
    [1, null],
    [20_000, 'another'],
    [20_000, null],
  ] as const) {
    await set('correct horse '.repeat(times));
    expect(filesWith('correct horse')).toEqual(['journal.sqlite']);
    await set(next);
    await backUp(inHome('journal.sqlite'), now());
    expect([...filesWith('correct horse'), ...filesWith('of old')]).toEqual([]);
  }

  const { db } = (await desk.home.open()).journal;
  expect((await sql`pragma busy_timeout`.execute(db)).rows).toEqual([
    { timeout: LOCK_PATIENCE_MS },
  ]);
});

test('a backup is restored under a running desk, which then does not pay its rows again', async () => {
  const payout = row({ chain: 'base', amount: '5' });
  const planned = await desk.plan([payout]);
  const { file, transfers } = (await desk.cli('backup', '--json')).json;
  expect(transfers).toBe(1);
  // Windows has no modes.
  if (process.platform !== 'win32') expect(statSync(file).mode & 0o077).toBe(0);

  await desk.practice.client('base').setAutomine(false);
  await desk.until(await desk.approve(planned), 'sending');
  await expect(putBack(file)).rejects.toThrow(/1 transfer signed and not yet in a block/);
  await desk.practice.client('base').mine({ blocks: 1 });
  await desk.until(planned.transfers, 'delivered');

  const follow = cacheTransfers(desk.api, ({ status }) => status);
  expect(await follow([planned.transfers[0]!.id])).toEqual(['delivered']);

  const { replaced } = (await desk.cli('restore', file, '--yes', '--json')).json;
  await expect(follow([planned.transfers[0]!.id])).rejects.toThrow(/restored meanwhile/);
  expect(await desk.poll(planned.transfers)).toMatchObject([{ status: 'planned' }]);
  expect((await desk.plan([payout])).errors).toMatchObject([{ code: 'journal_behind' }]);
  expect(await desk.practice.balance('base', 'USDC', payout.recipient)).toBe(usdc('5'));

  await putBack(replaced);
  expect(await desk.poll(planned.transfers)).toMatchObject([{ status: 'delivered' }]);
});

test('a restore waits for a writer, and is not taken for done meanwhile', async () => {
  await desk.plan([row()]);
  const { file } = await backUp(inHome('journal.sqlite'), now());
  await desk.plan([row()]);

  const writer = new Sqlite(inHome('journal.sqlite')).exec('begin immediate');
  const restoring = putBack(file);
  await expect.poll(() => readdirSync(inHome('backups')).join()).toMatch(/replaced\.sqlite(,|$)/);
  expect(await count()).toBe(2);

  writer.exec('commit').close();
  await restoring;
  expect(await count()).toBe(1);
});

test('a pass that a restore overtakes records nothing, and signs nothing', async () => {
  const planned = await desk.plan([row({ chain: 'base' })]);
  await desk.approve(planned);
  // Every revision in it is the one that the pass will read.
  const { file } = await backUp(inHome('journal.sqlite'), now());

  let restoring: Promise<unknown> | undefined;
  await desk.proxyNode('base', async (_, forward) => {
    restoring ??= putBack(file);
    await restoring;
    return forward();
  });
  expect((await desk.api.sync({})).troubles).toEqual([expect.stringMatching(/was restored/)]);
  expect(await desk.nonce()).toBe(0);

  await desk.until(planned.transfers, 'delivered');
  expect(await desk.spent()).toBe(usdc('100'));
});

test('damage deep in a large journal is named when it is met, and by the check-up', async () => {
  await desk.plan([row()]);
  const { path, api } = desk.newHome();
  const { file } = await backUp(inHome('journal.sqlite'), now(), join(path, 'journal.sqlite'));
  const page = withDatabase(file, (sqlite) => {
    sqlite.exec('pragma journal_mode = wal; create table ballast as select zeroblob(17000000)');
    const root = "select rootpage from sqlite_schema where name = 'transfers'";
    return sqlite.prepare(root).pluck().get() as number;
  });
  const damaged = readFileSync(file).fill(0xff, (page - 1) * 4096, page * 4096);
  writeFileSync(file, damaged);

  await expect(api.transfers.list({})).rejects.toMatchObject({
    code: 'UNAVAILABLE',
    message: expect.stringMatching(/journal is damaged.* `waybill restore FILE`/),
  });
  await expect(api.home.checkUp()).rejects.toThrow(/is damaged/);
  expect(readFileSync(file).equals(damaged)).toBe(true);
});

test('what is no sound journal of this network is not restored, and a damaged journal is', async () => {
  await desk.plan([row()]);
  const { file } = await backUp(inHome('journal.sqlite'), now());
  await expect(backUp(inHome('journal.sqlite'), now(), file)).rejects.toThrow(/exists already/);

  const sound = readFileSync(file);
  const damages = [
    Buffer.from(sound).fill(0xff, 3 * 4096, 6 * 4096),
    sound.subarray(0, sound.length / 2),
    Buffer.alloc(8192, 'no database'),
    new Sqlite(':memory:').exec('create table other (id)').serialize(),
  ];
  for (const [at, bytes] of damages.entries()) {
    writeFileSync(inHome('bad'), bytes);
    await expect(putBack(inHome('bad'))).rejects.toThrow(/bad is damaged.* Give another backup/);

    const journal = inHome(`journal-${at}`);
    writeFileSync(journal, bytes);
    await expect(openJournal(journal, 'practice', now, 'test')).rejects.toThrow(/not touched/);
    const { replaced } = await putBack(file, journal);
    expect(readFileSync(replaced!).equals(bytes)).toBe(true);
    expect(await backUp(journal, now())).toMatchObject({ transfers: 1 });
  }

  await expect(putBack(file, undefined, 'mainnet')).rejects.toThrow(/belongs to practice/);
  expect(await count()).toBe(1);
});

test('each earlier format is saved as it was before it is migrated', async () => {
  for (let format = 1; format < FORMAT; format++) {
    const path = inHome(`format-${format}`);
    const older = new Sqlite(path);
    migrate(older, format);
    older.close();
    await (await openJournal(path, 'practice', now, 'test')).close();

    const saved = readdirSync(inHome('backups')).find((name) => name.includes(`format-${format}-`));
    const formats = [inHome('backups', saved!), path].map((each) =>
      withDatabase(each, (sqlite) => sqlite.pragma('user_version', { simple: true })),
    );
    expect(formats).toEqual([format, FORMAT]);
  }
});

const JOURNALS = readdirSync(STORED).filter((name) => name.endsWith('.sqlite.gz'));

test.each(new Set([...JOURNALS, `format-${FORMAT}.sqlite.gz`]).values().toArray())(
  'the stored journal %s opens whole',
  async (name) => {
    desk.skipAudit('Its chains are long gone.');
    writeFileSync(inHome('journal.sqlite'), gunzipSync(readFileSync(join(STORED, name))));
    const { db } = (await desk.home.open()).journal;
    expect([(await verifyTrail(db)).faults, await verifyTables(db)]).toEqual([[], []]);

    const { transfers } = await desk.api.transfers.list({});
    const whole = await desk.api.transfers.byIds({ ids: transfers.map(({ id }) => id) });
    expect(new Set(whole.map(({ rail }) => rail)).size).toBeGreaterThanOrEqual(7);
    expect(whole.map(({ books }) => books.unaccounted)).toEqual(whole.map(() => 0n));
    expect(unbalanced(whole)).toEqual([]);
  },
);

test('a failed call is logged with no secret, and the log is rotated', async () => {
  const path = inHome('logs', 'waybill.jsonl');
  await desk.api.transfers.get({ id: 't_none' }).catch(() => {});
  expect(JSON.parse(readFileSync(path, 'utf8'))).toMatchObject({
    call: 'transfers.get',
    code: 'REFUSED',
  });

  const log = createLog(desk.folder, () => ['hunter22']);
  for (let round = 0; round < 6; round++) {
    truncateSync(path, 2 ** 21);
    log('error', 'fault', {
      messages: [`hunter22 https://me:pw@node.example/v2/KEY?k=1 0x${'ab'.repeat(32)}`],
    });
  }
  expect(JSON.parse(readFileSync(path, 'utf8')).messages).toEqual([
    '… https://node.example 0xabababab…',
  ]);
  expect(readdirSync(inHome('logs'))).toHaveLength(5);
});
