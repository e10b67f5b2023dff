// What a script or a home of the last release relies on, checked with no network.
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { isProcedure } from '@orpc/server';
import Sqlite from 'better-sqlite3';
import type { Command } from 'commander';
import { expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { router } from '../../src/main/api/router.ts';
import { createProgram } from '../../src/main/hosts/cli/program.ts';
import { parseConfig } from '../../src/main/hosts/storage/config-text.ts';
import {
  callRoute,
  expectKept,
  losses,
  RELEASE,
  runCommand,
  serveRoutes,
  shapeOf,
} from '../support/release.ts';

const STORED = join(import.meta.dirname, '../journals/format-8-every-event');

const KINDS_OF_FORMAT_8 = Object.entries({
  batch: 'opened reviewed approval endorsed reported',
  transfer: 'planned found replanned discarded signed reclaimed seen stale noted dismissed',
  transaction: 'signed sighted replaced requested cancel_wanted accepted rejected seen withdraws',
  history: 'checked recovered acknowledged scanned',
  contact: 'saved removed',
  recipe: 'saved removed',
  remedy: 'taken',
  policy: 'seen',
  permissions: 'used',
}).flatMap(([subject, verbs]) => verbs.split(' ').map((verb) => `${subject}_${verb}`));

const PAYEE = '0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c';
const BOOK = `address,name,chainId\n${PAYEE},Studio,7310002\n`;
const PAYOUTS = `recipient,amount,token,chain,reference\n${PAYEE},12.5,USDC,base,NEW-1\n`;
const FAULTY = `${PAYOUTS}${PAYEE},1,USDC,base,PAID-eco\n0x12,1.0000001,USDC,nowhere,\n`;
const ACTIONS = '[{"do":"lend","amount":"all"}]';

/** A home with the stored journal. The clock stands at the journal's last event. */
function storedHome() {
  const folder = mkdtempSync(join(tmpdir(), 'waybill-'));
  const journal = join(folder, 'journal.sqlite');
  writeFileSync(journal, gunzipSync(readFileSync(`${STORED}.sqlite.gz`)));
  copyFileSync(`${STORED}.config.json`, join(folder, 'config.json'));

  const sqlite = new Sqlite(journal);
  const column = (query: string) => sqlite.prepare(query).pluck().all() as string[];
  const facts = {
    kinds: column('select distinct kind from events'),
    transfers: column('select id from transfers order by id'),
    batches: column('select id from batches order by id'),
  };
  vi.useFakeTimers({ toFake: ['Date'], now: new Date(column('select max(at) from events')[0]!) });
  sqlite.close();

  onTestFinished(() => {
    vi.useRealTimers();
    rmSync(folder, { recursive: true });
  });
  return { folder, ...facts };
}

/** Without the home's path, and without the wording of messages, which may be improved. */
function portable(answer: unknown, folder: string): unknown {
  const text = JSON.stringify(answer ?? null, (key, value) => {
    if (typeof value === 'bigint') return `${value}n`;
    if (typeof value !== 'string') return value;
    return key === 'message' ? 'a message' : value.replaceAll(folder, 'HOME');
  });
  return JSON.parse(text);
}

test('the stored journal holds every kind of event that format 8 has', () => {
  expect(KINDS_OF_FORMAT_8).toHaveLength(35);
  expect(storedHome().kinds.toSorted()).toEqual(KINDS_OF_FORMAT_8.toSorted());
});

test('each command answers on the stored journal as the release did', async () => {
  const { folder, transfers, batches } = storedHome();
  const files = { 'book.csv': BOOK, 'new.csv': PAYOUTS, 'faulty.csv': FAULTY, 'a.json': ACTIONS };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);

  const answers: Record<string, unknown> = {};
  async function run(line: string) {
    const args = line.split(' ').map((word) => word.replace('HOME', folder));
    const answer = await runCommand(folder, args);
    answers[line] = portable(answer, folder);
    return answer.json;
  }

  const reads = [
    'list',
    'list --status refundable,failed --limit 3',
    `list --batch ${batches[0]}`,
    `show ${transfers[0]}`,
    'show PAID-eco',
    'keys list',
    'contacts',
    'contacts export',
    'recipes',
    'check HOME/new.csv',
    'check HOME/faulty.csv',
    'safe files',
    'export',
    'export --status delivered --since 2026-01-01',
    'export HOME/books.csv',
    'audit --limit 1000',
    'audit verify',
    'backup HOME/backup.sqlite',
    'practice status',
  ];
  for (const line of reads) await run(line);
  answers['books.csv'] = columnsOf(readFileSync(join(folder, 'books.csv'), 'utf8'));

  const { batch } = await run('show DRAFT');
  await run(`approvals request ${batch} HOME/request.json`);
  await run('approvals sign HOME/request.json --account finance');
  await run('approvals add HOME/request.json');
  await run(`discard ${batch}`);
  await run('contacts import HOME/book.csv');
  await run('recipes save lend HOME/a.json');
  await run('recipes remove lend');
  await run('show nothing');

  expectKept('commands.json.gz', answers);
});

/** A CSV file may gain columns, so each is compared by its header. */
function columnsOf(text: string): Record<string, string[]> {
  const [header, ...rows] = text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return Object.fromEntries(header!.map((name, at) => [name, rows.map((row) => row[at]!)]));
}

test('each route answers on the stored journal as the release did', async () => {
  const { folder, transfers, batches } = storedHome();
  const api = await serveRoutes(folder);
  const idOf = async (id: string) => (await api.transfers.get({ id })).batch;

  const calls: [route: string, input?: unknown][] = [
    ...transfers.map((id): [string, unknown] => ['transfers.get', { id }]),
    ...batches.flatMap((batch) =>
      ['get', 'whole', 'source'].map((name): [string, unknown] => [`batches.${name}`, { batch }]),
    ),
    ['approvals.request', { batch: await idOf('DRAFT') }],
    ['audit.list', { limit: 1_000 }],
    ['audit.verify', {}],
    ['batches.list', { offset: 0, limit: 100 }],
    ['books.export', {}],
    ['compose.drafts'],
    ['contacts.check', { address: `0x404040${'1'.repeat(28)}404040` }],
    ['contacts.export'],
    ['contacts.import', { text: BOOK, save: false }],
    ['contacts.list'],
    ['files.check', { name: 'faulty.csv', text: FAULTY }],
    ['files.open', { name: 'new.csv', base64: btoa(PAYOUTS) }],
    ['home.lastCheckUp'],
    ['keys.check', {}],
    ['keys.test', { name: 'finance' }],
    ['network.describe'],
    ['overview.activity', { days: 7 }],
    ['overview.needs', { limit: 100 }],
    ['overview.totals'],
    ['practice.status'],
    ['preferences.get', { key: 'appearance' }],
    ['recipes.list'],
    ['refunds.total', { state: 'now' }],
    ['refunds.total', { state: 'later' }],
    ['safe.files'],
    ['search', { text: 'STUCK' }],
    ['settings.read'],
    ['transfers.byIds', { ids: transfers.slice(0, 3) }],
    ['transfers.changed', {}],
    ['transfers.list', {}],
    ['transfers.list', { search: 'memo of paid', status: ['delivered'], limit: 4 }],
    ['transfers.notes', { id: 'REFUNDED-eco' }],
    ['transfers.get', { id: 'nothing' }],
    // These write, so they come last.
    ['transfers.addNote', { id: 'PAID-eco', text: 'Confirmed.' }],
    ['transfers.dismiss', { id: 'STUCK-eco' }],
    ['contacts.save', { address: PAYEE, name: 'Studio' }],
    ['contacts.remove', { address: PAYEE }],
    ['recipes.save', { name: 'lend', actions: ACTIONS }],
    ['recipes.remove', { name: 'lend' }],
    ['preferences.set', { key: 'appearance', value: 'light' }],
    ['batches.reported', { batch: await idOf('DRAFT') }],
    ['batches.discard', { batch: await idOf('DRAFT') }],
    ['settings.change', { kind: 'limits', maxBps: 50, warnBps: 20, repeatDays: 10 }],
  ];

  const answers: Record<string, unknown> = {};
  for (const [route, input] of calls) {
    const answer = await callRoute(api, route, input).catch(({ code, status }) => ({
      error: { code, status },
    }));
    const comparable =
      route === 'books.export' ? { ...answer, csv: columnsOf(answer.csv) } : answer;
    answers[`${route} ${JSON.stringify(input ?? null)}`] = portable(comparable, folder);
  }
  expectKept('routes.json.gz', answers);
});

test('every command, flag, choice, route and input field of the release is still there', () => {
  const commands = flagsOf(createProgram(async () => {}));
  expectKept('interface.json', { commands, routes: routesOf(router) });
});

const setOf = (names: readonly string[] = []) => Object.fromEntries(names.map((name) => [name, 1]));

function flagsOf(command: Command, parent = ''): object {
  const name = `${parent} ${command.name()}`.trim();
  const flags = command.options.flatMap(({ long, short, required, argChoices }) =>
    [long, short].flatMap((flag) => {
      const bare = required ? `${flag} VALUE` : flag;
      return flag ? [bare!, ...(argChoices ?? []).map((choice) => `${flag} ${choice}`)] : [];
    }),
  );
  const places = command.registeredArguments.flatMap(({ required, argChoices = [] }, at) =>
    [...(required ? [] : ['left out']), 'given', ...argChoices].map((how) => `${at + 1}: ${how}`),
  );

  return Object.assign(
    { [name]: setOf([...flags, ...places]) },
    ...command.commands.map((each) => flagsOf(each, name)),
  );
}

function routesOf(branch: object, prefix = ''): object {
  const routes = Object.entries(branch).map(([name, each]) => {
    if (!isProcedure(each)) return routesOf(each, `${prefix}${name}.`);

    const schema = each['~orpc'].inputSchema as z.ZodType | undefined;
    const input = schema && z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
    return { [prefix + name]: setOf(fieldsOf(input ?? {})) };
  });
  return Object.assign({}, ...routes);
}

function fieldsOf({ properties = {}, anyOf, oneOf }: any, prefix = ''): string[] {
  return [
    ...(anyOf ?? oneOf ?? []).flatMap((each: object) => fieldsOf(each, prefix)),
    ...Object.entries(properties).flatMap(([name, each]) => [
      prefix + name,
      ...fieldsOf(each, `${prefix}${name}.`),
    ]),
  ];
}

test('a config.json with every key of the release is read as it was', () => {
  const config = parseConfig(JSON.parse(readFileSync(join(RELEASE, 'config.json'), 'utf8')));
  expectKept('config-read.json.gz', config);
});

test.each([
  [{ a: 1 }, { a: 1, b: 2 }, []],
  [{ a: [{ b: 1 }] }, { a: [{ b: 1, c: 2 }] }, []],
  [{ a: 1 }, {}, ['/a: 1 is now missing']],
  [{ a: null }, {}, ['/a: null is now missing']],
  [{ a: '1' }, { a: 1 }, ['/a: "1" is now 1']],
  [{ a: [1] }, { a: [1, 2] }, ['/a: a list of 1 is now a list of 2']],
  [shapeOf([{ a: null }]), shapeOf([{ a: 'x' }]), []],
  [shapeOf([{ a: null }]), shapeOf([{}]), ['/[].a: {} is now missing']],
  [shapeOf({ a: '1' }), shapeOf({ a: 1 }), ['/.a/string: true is now missing']],
])('%j against %j loses %j', (stored, actual, lost) => {
  expect(losses(stored, actual)).toEqual(lost);
});
