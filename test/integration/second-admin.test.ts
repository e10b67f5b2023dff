// With two admins, neither can loosen a policy or grant a role alone. No test here needs a chain.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LOCAL_USER } from '../../src/main/access/local.ts';
import type { Principal } from '../../src/main/access/principal.ts';
import type { Api } from '../../src/main/api/client.ts';
import { principalOfToken } from '../../src/main/team/tokens.ts';
import type { Role } from '../../src/shared/team.ts';
import { waitingIn } from '../../src/shared/waiting.ts';
import { importList } from '../support/sdn.ts';
import { homeOnEitherStore } from '../support/users.ts';

const ADDRESS = '0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c';
const SAFE = { address: ADDRESS, signer: { kind: 'safe' } } as const;

const daily = (perDay: string) => ({ limits: [{ token: 'USDC', perDay }] });

async function team() {
  const shared = await homeOnEitherStore({
    accounts: { treasury: { ...SAFE, policy: daily('100') } },
  });
  const shell = shared.as(LOCAL_USER);

  async function person(name: string, ...roles: Role[]): Promise<Principal> {
    const { id } = (await shell.users.add({ name, roles })).user;
    return { id, kind: 'person', name, roles, verifiedAt: new Date() };
  }
  const [ADA, BOB] = [await person('Ada', 'admin', 'operator'), await person('Bob', 'admin')];
  await person('Eve', 'approver');

  const policy = () => shell.settings.policy({ account: 'treasury' });
  const limit = async (api: Api, perDay: string) =>
    api.settings.change({
      kind: 'policy',
      account: 'treasury',
      before: await policy(),
      policy: daily(perDay),
    });
  return { ...shared, shell, ADA, BOB, ada: shared.as(ADA), bob: shared.as(BOB), policy, limit };
}

/** The id under which a call's change waits. */
async function held(call: Promise<unknown>): Promise<{ id: string }> {
  const outcome = await call.then(
    () => new Error('The change was made at once.'),
    (error) => error,
  );
  const id = waitingIn(outcome);
  if (!id) throw outcome;
  return { id };
}

test('a looser policy waits for another admin, with a fresh proof, and a tighter one does not', async () => {
  const { as, ada, bob, ADA, BOB, policy, limit } = await team();
  await limit(ada, '50');
  const change = await held(limit(ada, '500'));
  expect(await held(limit(ada, '500')), 'a repeat adds nothing').toEqual(change);

  const values = [
    { key: 'accounts.treasury.policy.limits.USDC.perDay', before: '50', after: '500' },
  ];
  expect(await bob.changes.list()).toMatchObject([
    { ...change, proposer: 'Ada', isOwn: false, voided: null, changes: values },
  ]);

  await expect(as({ ...ADA, name: 'Bob' }).changes.approve(change)).rejects.toThrow(/You proposed/);
  await expect(as({ ...BOB, verifiedAt: new Date(0) }).changes.approve(change)).rejects.toThrow(
    /fresh/,
  );
  expect(await policy()).toEqual(daily('50'));

  // Another setting changes meanwhile, and is kept.
  await ada.settings.change({ kind: 'routing', rank: 'speed', timeoutSeconds: 9 });
  const outcomes = await Promise.allSettled([
    bob.changes.approve(change),
    bob.changes.approve(change),
  ]);
  expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  expect(await policy()).toEqual(daily('500'));
  expect((await bob.settings.read()).routing.rank).toBe('speed');

  expect(await bob.audit.list({ kinds: ['policy', 'approvals'], limit: 4 })).toMatchObject([
    { actor: 'Ada', act: 'changed a policy', changes: [{ before: '50', after: '500' }] },
    { actor: 'Bob', act: 'approved a change', changes: values },
    { actor: 'Ada', act: 'proposed a change', changes: values },
    { actor: 'Ada', act: 'changed a policy', changes: [{ before: '100', after: '50' }] },
  ]);
  expect((await bob.audit.verify({})).faults).toEqual([]);
});

test('a change that is rejected, withdrawn or overtaken is never made', async () => {
  const { shell, ada, bob, policy, limit } = await team();
  const rejected = await held(limit(ada, '200'));
  await expect(ada.changes.reject({ ...rejected, reason: 'x' })).rejects.toThrow(/You proposed/);
  await bob.changes.reject({ ...rejected, reason: 'Too much.' });
  await expect(bob.changes.approve(rejected)).rejects.toThrow(/No change waits/);

  const withdrawn = await held(limit(ada, '300'));
  await expect(bob.changes.withdraw(withdrawn)).rejects.toThrow(/Only Ada/);
  await ada.changes.withdraw(withdrawn);

  const overtaken = await held(limit(ada, '400'));
  await limit(bob, '10');
  await expect(bob.changes.approve(overtaken)).rejects.toThrow(/void.*has changed since/);

  const stale = await held(ada.users.setRoles({ name: 'Eve', roles: ['approver', 'support'] }));
  await bob.users.setRoles({ name: 'Eve', roles: ['approver'] });
  await shell.users.setRoles({ name: 'Eve', roles: ['viewer'] });
  await expect(bob.changes.approve(stale)).rejects.toThrow(/void/);

  const orphan = await held(limit(ada, '600'));
  await shell.users.remove({ name: 'Ada' });
  await expect(bob.changes.approve(orphan)).rejects.toThrow(/Ada is no longer an admin/);
  expect([await policy(), await bob.changes.list()]).toEqual([daily('10'), []]);

  await limit(bob, '700');
  expect(await policy(), 'the only admin needs no other').toEqual(daily('700'));
});

test('each way to grant a role, or to be left as the only admin, waits', async () => {
  const { as, shell, ada, ADA } = await team();
  const token = as({ id: ADA.id, name: 'Ada', kind: 'token', roles: ['admin'] });
  const state = async () => [await shell.users.list(), await shell.tokens.list()];
  const before = await state();

  await held(ada.users.add({ name: 'Sam', roles: ['viewer'] }));
  await held(ada.users.setRoles({ name: 'Ada', roles: ['admin', 'approver'] }));
  await held(ada.users.setRoles({ name: 'Bob', roles: ['viewer'] }));
  await held(ada.users.remove({ name: 'bob' }));
  await held(ada.users.invite({ name: 'Bob' }));
  await held(ada.users.invite({ name: 'Eve' }));
  await held(ada.tokens.create({ name: 'erp', user: 'Eve' }));
  await expect(token.tokens.create({ name: 'wider', user: 'Ada' })).rejects.toThrow(/cannot give/);
  await held(token.users.invite({ name: 'Ada' }));
  expect(await state()).toEqual(before);

  await expect(ada.users.add({ name: 'eve', roles: ['viewer'] })).rejects.toThrow(/a user already/);
  await ada.tokens.create({ name: 'mine', user: 'Ada' });
  await ada.tokens.revoke({ name: 'mine' });
  await ada.users.remove({ name: 'Eve' });
  await ada.users.setRoles({ name: 'Ada', roles: ['admin'] });
});

test('an operator is demoted at once, and is promoted again only by two admins', async () => {
  const { shell, ada } = await team();
  await shell.users.add({ name: 'Otto', roles: ['operator'] });

  await held(ada.users.setRoles({ name: 'Otto', roles: ['approver'] }));
  await ada.users.setRoles({ name: 'Otto', roles: ['support'] });
  await ada.users.setRoles({ name: 'Otto', roles: ['viewer'] });
  await held(ada.users.setRoles({ name: 'Otto', roles: ['support'] }));

  expect((await shell.users.list()).find(({ name }) => name === 'Otto')?.roles).toEqual(['viewer']);
});

test('an old session cannot make itself fresh by a new invitation, nor outlive itself by a token', async () => {
  const { as, ada, ADA } = await team();
  const stale = as({ ...ADA, verifiedAt: new Date(0) });

  await expect(stale.users.invite({ name: 'ada' })).rejects.toMatchObject({
    data: { stepUp: true },
  });
  await expect(stale.tokens.create({ name: 'mine', user: 'Ada' })).rejects.toMatchObject({
    data: { stepUp: true },
  });
  expect((await ada.users.invite({ name: 'Ada' })).user.invited).toBe(true);
});

test("the approver is given a new user's invitation, and another user's token", async () => {
  const { home, events, ada, bob } = await team();
  const added = await bob.changes.approve(
    await held(ada.users.add({ name: 'Sam', roles: ['support'] })),
  );
  expect(added.invitation).toMatch(/^[\w-]{43}$/);

  const { token } = await bob.changes.approve(
    await held(ada.tokens.create({ name: 'erp', user: 'Sam' })),
  );
  expect(await principalOfToken(await home.openTeam(), token!)).toMatchObject({
    roles: ['support'],
  });
  expect(JSON.stringify(await events())).not.toMatch(new RegExp(`${token}|${added.invitation}`));
});

test('an account cannot shed its policy by being removed and added again', async () => {
  const { home, ada, bob } = await team();
  await ada.settings.change({ kind: 'remove-account', account: 'treasury' });
  await held(ada.settings.change({ kind: 'add-account', name: 'again', ...SAFE }));
  expect((await bob.changes.list())[0]?.reasons.join()).toContain(`${ADDRESS} had a policy`);

  const key = await held(
    ada.keys.add({ name: 'hot', source: { kind: 'new' }, passphrase: 'long enough' }),
  );
  expect((await bob.settings.read()).accounts).toEqual([]);
  await bob.changes.approve(key);

  const [{ file }] = (await bob.keys.list()) as [any];
  await ada.settings.change({ kind: 'remove-account', account: 'hot' });
  expect(existsSync(join(home.folder, file)), 'the key outlives its wait and its account').toBe(
    true,
  );
});

test('a restore waits, and takes only a file of the backups folder', async () => {
  const { ada, bob } = await team();
  const { name } = await ada.backups.create();
  expect(await ada.backups.list()).toMatchObject([{ name }]);
  await ada.contacts.save({ address: `0x${'1'.repeat(40)}`, name: 'Studio' });

  await expect(ada.backups.restore({ name: `../backups/${name}` })).rejects.toThrow(/has no/);
  const change = await held(ada.backups.restore({ name }));
  const rival = await held(bob.backups.restore({ name }));
  expect(await bob.contacts.list()).toHaveLength(1);

  await bob.changes.approve(change);
  expect(await bob.contacts.list()).toEqual([]);
  const [entry] = await bob.audit.list({});
  expect(entry).toMatchObject({ actor: 'Ada', act: 'restored a backup', subject: name });
  expect(entry?.changes).toContainEqual({ key: 'approver', before: null, after: 'Bob' });
  await expect(ada.changes.approve(rival)).rejects.toThrow(/void/);
});

test('an address comes off a screening list only with a second admin', async () => {
  const { ada, bob, shell } = await team();
  const [kept, added] = ['11', '22'].map((byte) => `0x${byte.repeat(20)}`);
  const prune = async (text: string) => held(ada.screening.prune(await importList(ada, text)));
  const listed = async () => (await shell.screening.status()).lists[0]!.addresses;
  await importList(ada, `${ADDRESS}\n${kept}`);

  const outdated = await prune(kept!);
  const change = await prune(`${kept}\n${added}`);
  await expect(bob.changes.approve(outdated)).rejects.toThrow(/void/);
  expect(await bob.changes.list()).toMatchObject([{ changes: [{ key: ADDRESS, after: null }] }]);
  expect(await listed()).toBe(3);

  await bob.changes.approve(change);
  expect(await listed()).toBe(2);
  await held(ada.settings.change({ kind: 'screening', maxAgeDays: 90, autoUpdate: false }));
});
