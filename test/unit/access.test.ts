// Who may call what, and whose name the journal gives it. No test here needs a chain.
import { hostname, userInfo } from 'node:os';
import { createRouterClient } from '@orpc/server';
import { expect, onTestFinished, test } from 'vitest';
import { LOCAL_USER, LOCAL_WORKER } from '../../src/main/access/local.ts';
import { router } from '../../src/main/api/router.ts';
import { v1 } from '../../src/main/api/v1/routes.ts';
import { ROLES, type Role } from '../../src/shared/team.ts';
import { pathsIn, proceduresOf } from '../support/read-everything.ts';
import { callRoute } from '../support/release.ts';
import { clientOf, startTestServer } from '../support/server.ts';
import { sharedHome, userWith } from '../support/users.ts';

const PAYEE = '0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c';

/** Each procedure, under the roles that may call it. */
const ALLOWED: [roles: readonly Role[], procedures: Record<string, string>][] = [
  [
    ROLES,
    {
      '': 'search map events me',
      approvals: 'list get earlier request tally',
      audit: 'list authors export verify',
      automation: 'list bands authority.request',
      batches: 'list get whole source',
      cases: 'list get diagnose owners',
      books: 'reconcile update statement month lines settings',
      compose: 'drafts',
      contacts: 'list check',
      contracts: 'survey',
      devices: 'request allow deny',
      home: 'lastCheckUp',
      keys: 'list check',
      network: 'describe connect clocks',
      overview: 'balances totals activity needs',
      payees: 'list history test.get',
      positions: 'list withdrawal',
      practice: 'status',
      preferences: 'get set',
      proofs: 'verify',
      recipes: 'list',
      refunds: 'total preview',
      remedies: 'outcome',
      safe: 'files',
      screening: 'status',
      settings: 'read health policy',
      support: 'diagnose diagnoseMany',
      transfers: 'list get byIds changed notes',
      users: 'list',
    },
  ],
  [
    ['viewer', 'support', 'operator'],
    { books: 'export exportEntries', contacts: 'export', payees: 'remittance' },
  ],
  [
    ['support', 'operator'],
    {
      cases: 'open change',
      proofs: 'delivery polymer caseFile confirm',
      refunds: 'send',
      remedies: 'preview',
      support: 'investigate',
      transfers: 'addNote',
    },
  ],
  [['support', 'operator', 'admin'], { '': 'sync' }],
  [
    ['operator'],
    {
      approvals: 'submit withdraw',
      automation: 'addSchedule setFloat pause remove repeat',
      batches: 'plan replan split reported approve pause resume reroute discard cancel',
      compose: 'preview compare add',
      contacts: 'save import remove',
      files: 'open choices check',
      history: 'acknowledge recover',
      books: 'classify price configure close',
      payees: 'save remove test.plan test.verify',
      positions: 'previewWithdrawal withdraw',
      practice: 'runDay',
      recipes: 'save remove',
      remedies: 'take',
      transfers: 'resend resendMany discard dismiss',
    },
  ],
  [['operator', 'approver'], { approvals: 'add', automation: 'authority.revoke' }],
  [
    ['approver'],
    {
      approvals: 'approve reject keys sign',
      automation: 'authority.grant',
      payees: 'confirm reject',
    },
  ],
  [
    ['admin'],
    {
      backups: 'list create restore',
      changes: 'list approve reject withdraw',
      contracts: 'deploy',
      home: 'init checkUp',
      keys: 'add extend ledgerAccounts addLedger ledgerTronKeys addLedgerTronKey pair unlock lock forgetPassphrase test',
      practice: 'up down setSolver setService advance depositAddress',
      screening: 'import update prune',
      secrets: 'list set forget',
      settings: 'change',
      tokens: 'list create revoke',
      webhooks: 'list add remove retry deliveries',
      users: 'add setRoles invite remove',
    },
  ],
];

const FORBIDDEN = { code: 'REFUSED', status: 403 };

/** The home is a mock that fails at the first touch, so an allowed call goes no further. */
async function mayCall(roles: readonly Role[], path: string): Promise<boolean> {
  let isTouched = false;
  const touch = (): never => {
    isTouched = true;
    throw new Error('The call reached the home.');
  };
  const part = new Proxy({}, { get: touch });
  const home = {
    open: touch,
    connect: touch,
    wake: touch,
    events: touch,
    practice: part,
    vault: part,
  };

  const context: any = { ...home, principal: userWith('ann', ...roles), log() {} };
  const isForbidden = await callRoute(createRouterClient(router, { context }), path).then(
    () => false,
    ({ status }) => status === FORBIDDEN.status,
  );
  expect(isForbidden && isTouched, `${path} touched the home before it refused`).toBe(false);
  return !isForbidden;
}

test('the table lists every procedure, once', () => {
  const listed = ALLOWED.flatMap(([, procedures]) => pathsIn(procedures));
  expect(listed.sort(), 'Say which roles may call a new procedure.').toEqual(
    proceduresOf(router).sort(),
  );
});

test.each<[Role[]]>([
  [[]],
  ...ROLES.map((role): [Role[]] => [[role]]),
  [['approver', 'admin']],
  [[...LOCAL_USER.roles]],
])('a user with the roles %j may call what the table says, and nothing else', async (held) => {
  const allowed = [];
  for (const path of proceduresOf(router)) if (await mayCall(held, path)) allowed.push(path);

  const due = ALLOWED.filter(([roles]) => roles.some((role) => held.includes(role)));
  expect(allowed.sort()).toEqual(due.flatMap(([, procedures]) => pathsIn(procedures)).sort());
});

test('over HTTP, every procedure refuses a stranger, and each role that lacks its permission', async () => {
  const server = await startTestServer();
  onTestFinished(server.close);
  const statusOf = (api: object, path: string) =>
    callRoute(api as never, path).then(
      () => 200,
      ({ status }) => status,
    );

  function routesFor(given: object): Promise<number[]> {
    const headers = { ...given, 'x-forwarded-for': 'elsewhere' };
    const ask = async (path: string) =>
      (await fetch(`${server.direct}${path}`, { headers })).status;
    return Promise.all(['/healthz', '/auth/state', '/metrics'].map(ask));
  }

  /** An allowed call goes as far as its missing subject, or its empty body. */
  function v1For(headers: Record<string, string>): Promise<number[]> {
    const calls = [
      'GET openapi.json',
      'GET transfers',
      'GET transfers/x',
      'GET batches/x',
      'POST batches',
    ];
    const asked = calls.map((call) => call.split(' '));
    return Promise.all(
      asked.map(
        async ([method, path]) =>
          (await fetch(`${server.direct}/v1/${path}`, { method, headers })).status,
      ),
    );
  }

  expect(proceduresOf(v1), 'Add a new route of /v1 to this walk.').toHaveLength(4);
  expect(await v1For({})).toEqual([200, 401, 401, 401, 401]);
  expect(await routesFor({})).toEqual([200, 200, 401]);
  const stranger = clientOf(server.direct, {});
  for (const path of proceduresOf(router)) expect(await statusOf(stranger, path), path).toBe(401);

  for (const role of ROLES.toReversed()) {
    const { api, token } = await server.addUser(role, role);
    expect(await routesFor({ authorization: `Bearer ${token}` }), role).toEqual([200, 200, 200]);
    expect(await v1For({ authorization: `Bearer ${token}` }), role).toEqual([
      200,
      200,
      404,
      404,
      role === 'operator' ? 400 : 403,
    ]);

    const barred = ALLOWED.filter(([roles]) => !roles.includes(role));
    for (const path of barred.flatMap(([, procedures]) => pathsIn(procedures)))
      expect(await statusOf(api, path), `${path} as ${role}`).toBe(403);
    expect(await api.me()).toMatchObject({ roles: [role] });
  }
});

test('only an operator may run a pass that signs payments', async () => {
  const { as } = sharedHome();

  for (const role of ['support', 'admin'] as const) {
    const api = as(userWith('sam', role));
    await expect(api.sync({})).rejects.toMatchObject(FORBIDDEN);
    await expect(api.sync({ batches: ['b_1'] })).rejects.toMatchObject(FORBIDDEN);
    expect(await api.sync({ batches: [] })).toMatchObject({ signed: false });
  }
  expect(await as(userWith('olga', 'operator')).sync({})).toMatchObject({ troubles: [] });
});

test("a viewer's refused calls change nothing, and say which role they need", async () => {
  const { as, events, configText } = sharedHome();
  await as(LOCAL_USER).contacts.save({ address: PAYEE, name: 'Studio' });
  const before = [await events(), configText()];

  const api = as(userWith('vera', 'viewer'));
  await expect(api.contacts.remove({ address: PAYEE })).rejects.toMatchObject({
    ...FORBIDDEN,
    message: 'vera@example.com may not change the address book. That needs the role operator.',
  });
  await expect(
    api.settings.change({ kind: 'routing', rank: 'speed', timeoutSeconds: 9 }),
  ).rejects.toMatchObject(FORBIDDEN);

  expect([await events(), configText()]).toEqual(before);
  expect(await api.contacts.list()).toMatchObject([{ address: PAYEE, name: 'Studio' }]);
});

test('two users who write to one home at once each author their own events', async () => {
  const { as, events } = sharedHome();
  const actions = '[{"do":"lend","amount":"all"}]';

  const saves = ['ann', 'bob', 'ann', 'bob'].map((id, index) =>
    as(userWith(id, 'operator')).recipes.save({ name: `${id}-${index}`, actions }),
  );
  await Promise.all(saves);

  expect(
    Object.fromEntries((await events()).map(({ subject, actor }) => [subject, actor])),
  ).toEqual({
    'ann-0': 'ann@example.com',
    'bob-1': 'bob@example.com',
    'ann-2': 'ann@example.com',
    'bob-3': 'bob@example.com',
  });
  expect(await as(LOCAL_USER).audit.verify({})).toMatchObject({ events: 4, faults: [] });
});

test("the local user's and the worker's events name the system's user", async () => {
  const { home, as, events } = sharedHome();
  await as(LOCAL_USER).contacts.save({ address: PAYEE, name: 'Studio' });
  const { journal } = await home.open(LOCAL_WORKER);
  await journal.record([{ kind: 'contact_removed', contact: PAYEE }]);

  const name = `${userInfo().username}@${hostname()}`;
  expect((await events()).map(({ actor }) => actor)).toEqual([name, name]);
});

test('a policy that was edited in the file is not put down to whoever reads next', async () => {
  const treasury = { address: PAYEE, signer: { kind: 'practice' }, policy: { rails: ['direct'] } };
  const { as, events } = sharedHome({ accounts: { treasury } });
  await as(userWith('vera', 'viewer')).contacts.list();

  expect(await events()).toMatchObject([{ kind: 'policy_seen', actor: LOCAL_WORKER.name }]);
});

test("each user has their own preferences, and the local user keeps a released home's", async () => {
  const { home, as } = sharedHome();
  const { db } = (await home.open()).journal;
  await db.insertInto('preferences').values({ key: 'page theme', value: 'old' }).execute();

  const [ann, bob] = [userWith('ann', 'viewer'), userWith('bob', 'viewer')];
  await as(ann).preferences.set({ key: 'theme', value: 'dark' });

  const read = [ann, bob, LOCAL_USER].map((user) => as(user).preferences.get({ key: 'theme' }));
  expect(await Promise.all(read)).toEqual(['dark', null, 'old']);
});

test('all users share what the desk remembers between passes, until a restore', async () => {
  const { home } = sharedHome();
  const { memory, journal } = await home.open(userWith('ann', 'operator'));
  expect((await home.open(LOCAL_WORKER)).memory).toBe(memory);

  await journal.db.insertInto('preferences').values({ key: 'restore', value: 'a mark' }).execute();
  expect((await home.open(LOCAL_WORKER)).memory).not.toBe(memory);
});
