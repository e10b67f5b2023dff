// The audit trail, on a home with no chains.
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { LOCAL_USER } from '../../src/main/access/local.ts';
import { changedValues } from '../../src/main/desk/controls/changed-values.ts';
import { editorOf } from '../../src/main/desk/setup/settings/config-store.ts';
import { journalOf } from '../../src/main/journal/journal.ts';
import { type AuditFilter, UNKNOWN_AUTHOR, wholeTrail } from '../../src/shared/audit.ts';
import { homeOnEitherStore, userWith } from '../support/users.ts';

const PAYEE = '0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c';
const [ADA, OLGA] = [userWith('ada', 'admin'), userWith('olga', 'operator')];
const chains = { base: { id: 8453, rpc: ['http://127.0.0.1:1/FIRSTKEY'], tokens: {} } };

test.each<[string, unknown, unknown, (string | null)[][]]>([
  ['a nested value', { a: { b: 1, c: 2 } }, { a: { b: 3, c: 2 } }, [['a.b', '1', '3']]],
  ['an empty list is not a missing one', {}, { chains: [] }, [['chains', null, '[]']]],
  ['an empty object that is filled', { a: {} }, { a: { b: true } }, [['a.b', null, 'true']]],
  [
    'a limit goes by its token',
    [{ token: 'A' }, { token: 'B', perDay: '1' }],
    [{ token: 'B', perDay: '2' }, { token: 'A' }],
    [['B.perDay', '1', '2']],
  ],
  [
    'a key in a URL',
    null,
    { rpc: ['https://me:KEY@a.test/KEY?k=KEY', 'https://b.test/a KEY'] },
    [['rpc', null, 'https://a.test, https://b.test']],
  ],
  ['what looks like a private key', null, { id: 'ab'.repeat(32) }, [['id', null, 'abababab…']]],
])('changed values: %s', (_, before, after, changes) => {
  expect(changedValues(before, after).map(Object.values)).toEqual(changes);
});

test('an edit has its author and its values, and an edit by hand has no author', async () => {
  const { home, as, editByHand, events } = await homeOnEitherStore({
    chains,
    repeats: { days: 3 },
  });
  const api = as(ADA);
  await api.audit.list({});

  // Nobody reads the settings between the two edits, and they are still told apart.
  await editByHand('FIRSTKEY', 'SECONDKEY');
  await editorOf(home.configStore, ADA)((file) => Object.assign(file, { repeats: { days: 9 } }));

  const host = 'http://127.0.0.1:1';
  expect(await api.audit.list({})).toMatchObject([
    {
      actor: ADA.name,
      kind: 'settings',
      changes: [{ key: 'repeats.days', before: '3', after: '9' }],
    },
    {
      actor: UNKNOWN_AUTHOR,
      changes: [
        { key: 'chains.base.rpc', before: host, after: `${host} (the hidden part changed)` },
      ],
    },
  ]);
  const { db } = (await home.open()).journal;
  const stored = [await events(), await db.selectFrom('preferences').selectAll().execute()];
  expect(JSON.stringify(stored)).not.toMatch(/FIRSTKEY|SECONDKEY/);
  expect(await api.audit.verify({})).toMatchObject({ events: 2, faults: [] });
});

test('a policy that is loosened by hand is noticed by the next call, once', async () => {
  const policy = { rails: ['direct'] };
  const treasury = { address: PAYEE, signer: { kind: 'practice' }, policy };
  const { as, editByHand } = await homeOnEitherStore({ accounts: { treasury } });
  await as(OLGA).contacts.list();
  await editByHand('"direct"', '"direct","eco"');

  await Promise.all([as(OLGA).contacts.list(), as(ADA).contacts.list()]);
  expect(await as(OLGA).audit.list({ person: UNKNOWN_AUTHOR })).toMatchObject([
    {
      kind: 'policy',
      name: 'treasury',
      changes: [{ key: 'rails', before: 'direct', after: 'direct, eco' }],
    },
  ]);
});

test('a payee keeps, in each entry, the name of that time', async () => {
  const api = (await homeOnEitherStore()).as(OLGA);
  await api.contacts.save({ address: PAYEE, name: 'Studio' });
  await api.contacts.save({ address: PAYEE, name: 'Atelier' });
  await api.contacts.remove({ address: PAYEE });

  expect(await api.audit.list({ kinds: ['payees'] })).toMatchObject([
    {
      name: 'Atelier',
      changes: [
        { before: 'Atelier', after: null },
        { before: PAYEE, after: null },
      ],
    },
    { name: 'Atelier', changes: [{ before: 'Studio', after: 'Atelier' }] },
    {
      name: 'Studio',
      changes: [
        { before: null, after: 'Studio' },
        { before: null, after: PAYEE },
      ],
    },
  ]);
});

test('a restore is in the restored trail, with the head that it replaced', async () => {
  const { home, as } = await homeOnEitherStore();
  const api = as(LOCAL_USER);
  await api.contacts.save({ address: PAYEE, name: 'Studio' });
  const { file } = await home.storage.backUp();
  const saved = await api.audit.verify({});
  await api.contacts.remove({ address: PAYEE });
  const replaced = await api.audit.verify({});

  await home.storage.restore(file, 'practice', ADA);
  const [restore, ...rest] = await api.audit.list({});
  expect(restore).toMatchObject({ actor: ADA.name, kind: 'journal', act: 'restored a backup' });
  expect(restore?.changes).toContainEqual({
    key: 'head',
    before: replaced.head,
    after: saved.head,
  });
  expect(rest).toMatchObject([{ name: 'Studio' }]);
  expect(await api.audit.verify({ head: saved.head })).toMatchObject({ events: 2, faults: [] });
});

test('it filters by person, kind and day, in pages that miss and repeat nothing', async () => {
  const { home, as } = await homeOnEitherStore();
  const store = await home.storage.open('practice');
  const write = (actor: string, at: string, area: 'users' | 'settings', count = 1) =>
    journalOf(store, actor, () => new Date(at)).record(
      Array(count).fill({ kind: 'change_made', area, subject: '=1+1', before: null, after: 1 }),
    );
  await write('ann', '2026-03-01T23:59:59.999Z', 'users');
  await write('ann (token erp)', '2026-03-02T00:00:00.000Z', 'settings');
  await write('anna', '2026-03-02T23:59:59.999Z', 'users');
  await write('bob', '2026-03-03T00:00:00.000Z', 'settings', 1_001);

  const api = as(userWith('vera', 'viewer'));
  const seqs = async (filter: AuditFilter) =>
    (await api.audit.list({ ...filter, limit: 2 })).map(({ seq }) => seq);
  expect(await seqs({ person: 'ann' })).toEqual([2, 1]);
  expect(await seqs({ kinds: ['users'] })).toEqual([3, 1]);
  expect(await seqs({ since: '2026-03-02', until: '2026-03-02' })).toEqual([3, 2]);
  expect(await seqs({ until: '2026-03-02', before: 900 })).toEqual([3, 2]);
  expect(await seqs({ before: 5 })).toEqual([4, 3]);
  expect(await api.audit.authors()).toEqual(['ann', 'anna', 'bob']);

  const { csv } = await wholeTrail((before) => api.audit.export({ before }));
  const lines = parse<Record<string, string>>(csv, { columns: true, bom: true });
  expect(lines.map(({ event }) => Number(event))).toEqual(
    Array.from({ length: 1_004 }, (_, index) => 1_004 - index),
  );
  expect(lines.at(-1)).toMatchObject({ who: 'ann', subject: "'=1+1", old: '', new: '1' });
});
