// Users approve and reject. Approvers with keys and files alone are in approvals.test.ts.
import { createRouterClient } from '@orpc/server';
import { beforeEach, expect, test, vi } from 'vitest';
import type { Principal } from '../../src/main/access/principal.ts';
import type { Api } from '../../src/main/api/client.ts';
import { router } from '../../src/main/api/router.ts';
import { publishSubmitted } from '../../src/main/desk/payouts/publish/submit.ts';
import { contextOf } from '../../src/main/hosts/home.ts';
import type { Team } from '../../src/main/team/team.ts';
import { createToken } from '../../src/main/team/tokens.ts';
import { addUser, removeUser, setRoles } from '../../src/main/team/users.ts';
import type { Role } from '../../src/shared/team.ts';
import { codesOf, deskForEachTest, usdc } from '../support/desk.ts';
import { csv, type FileRow, row } from '../support/files.ts';
import { databases } from '../support/postgres.ts';
import { addressOf } from '../support/practice.ts';
import { clientOf, startTestServer } from '../support/server.ts';
import { codeOf } from '../support/sign-in.ts';

const desk = deskForEachTest();

type Person = { principal: Principal; api: Api };
let team: Team;
let olga: Person, ann: Person, bob: Person, cy: Person;

const as = (principal: Principal): Api =>
  createRouterClient(router, { context: contextOf(desk.home, principal) });

async function person(name: string, ...roles: Role[]): Promise<Person> {
  const { user } = await addUser(team, { name, roles });
  const principal = { id: user.id, kind: 'person', name, roles, verifiedAt: new Date() } as const;
  return { principal, api: as(principal) };
}

function setPolicy(approvals: object = {}, rest: object = {}): void {
  desk.configure(({ accounts }) => {
    const quorum = { above: '1000', required: 2, users: 'any', ...approvals };
    accounts[desk.role].policy = { approvals: quorum, ...rest };
  });
}

beforeEach(async () => {
  setPolicy();
  const { journal, now } = await desk.home.open();
  team = { db: await desk.home.openTeam(), journal, now };

  olga = await person('Olga', 'operator', 'approver');
  ann = await person('Ann', 'approver');
  bob = await person('Bob', 'approver');
  cy = await person('Cy', 'approver');
});

const payment = (amount = '1500'): FileRow[] => [row({ amount, chain: 'base' })];

async function plan(file: FileRow[], api = olga.api) {
  const planned = await api.batches.plan({ name: 'payouts.csv', text: csv(file), options: {} });
  const { id: batch, review } = planned.batch!;
  return { ...planned, batch, named: { batch, digest: review.digest } };
}

async function submit(file = payment()) {
  const planned = await plan(file);
  await olga.api.approvals.submit(planned.named);
  return planned;
}

async function shown({ api }: Person, batch: string) {
  return { batch, digest: (await api.approvals.get({ batch }))!.digest };
}

const approve = async (who: Person, batch: string) =>
  who.api.approvals.approve(await shown(who, batch));

const stateOf = async (batch: string) => (await desk.api.batches.get({ batch })).figures.state;

async function expectUnsent(): Promise<void> {
  await desk.api.sync({});
  expect(await desk.nonce()).toBe(0);
}

test('a submitted batch is sent by the desk once two others have approved it', async () => {
  const file = payment();
  const { batch, named, transfers } = await plan(file);
  await expect(approve(ann, batch)).rejects.toThrow('not submitted');

  expect((await desk.command('approvals', 'submit', batch, '--yes')).stdout).toContain(
    'awaits approval',
  );
  await olga.api.approvals.submit(named);
  expect((await desk.command('approvals', 'list')).stdout).toMatch(/1,500.00 USDC.*Olga.*0 of 2/);
  expect(await desk.command('status')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining(`waybill approvals approve ${batch}`),
  });

  await approve(ann, batch);
  expect(await approve(ann, batch)).toMatchObject({ given: ['Ann'], wanted: ['Bob', 'Cy'] });
  await expect(olga.api.batches.approve(named)).rejects.toThrow('1 of the 2');
  await expectUnsent();

  await approve(bob, batch);
  await desk.until(transfers, 'delivered');
  expect(await desk.received(file)).toEqual([usdc('1500')]);
  expect((await ann.api.approvals.list()).batches).toEqual([]);

  const trail = (await desk.command('audit')).stdout;
  expect(trail.match(/submitted for approval/g)).toHaveLength(1);
  expect(trail).toMatch(/Bob.*gave their approval.*\n.*Ann.*gave their approval/);
});

test('nobody approves what they planned with a token, changed or submitted', async () => {
  setPolicy({ users: ['olga', 'Dee', 'Eve', 'Ann', 'Bob'] });
  const [dee, eve] = [
    await person('Dee', 'operator', 'approver'),
    await person('Eve', 'operator', 'approver'),
  ];
  const token = as({ ...olga.principal, kind: 'token', name: 'Olga (token erp)' });
  const { batch } = await plan([row({ amount: '1500' })], token);

  desk.configure(({ rails }) => {
    rails.eco.rewardBps = 40;
  });
  const { digest } = (await dee.api.batches.replan({ batch })).batch!.review;
  await eve.api.approvals.submit({ batch, digest });

  for (const author of [olga, dee, eve])
    await expect(approve(author, batch)).rejects.toThrow('You proposed or changed');
  await expect(approve(cy, batch)).rejects.toThrow('not among the approvers');
  await expect(desk.api.approvals.approve({ batch, digest })).rejects.toThrow('not among');
  expect(await desk.api.approvals.tally({ batch })).toMatchObject({ wanted: ['Ann', 'Bob'] });
});

test("a colleague's split of a draft does not let its author approve it", async () => {
  const dee = await person('Dee', 'operator');
  const { batch } = await plan(payment('200000'));
  const split = (await dee.api.batches.split({ batch, tranches: 2 })).batch!;
  await dee.api.approvals.submit({ batch: split.id, digest: split.review.digest });

  expect(split.id).not.toBe(batch);
  await expect(approve(olga, split.id)).rejects.toThrow('You proposed or changed');
});

test("a colleague's edit of the file does not let its author approve it", async () => {
  const dee = await person('Dee', 'operator');
  const [first] = payment();
  const { batch: editOf } = await submit([first!]);
  await dee.api.batches.discard({ batch: editOf });

  const edited = { name: 'payouts.csv', text: csv([{ ...first!, amount: '1400' }]) };
  const { id, review } = (await dee.api.batches.plan({ ...edited, options: { editOf } })).batch!;
  await dee.api.approvals.submit({ batch: id, digest: review.digest });
  await expect(approve(olga, id)).rejects.toThrow('You proposed or changed');
});

test('a change to the plan voids its approvals, and the order to send it', async () => {
  const { batch } = await submit([row({ amount: '1500' })]);
  const seen = await shown(bob, batch);
  await approve(ann, batch);

  desk.configure(({ rails }) => {
    rails.eco.rewardBps = 40;
  });
  const { digest } = (await olga.api.batches.replan({ batch })).batch!.review;
  expect(await stateOf(batch)).toBe('review');

  await olga.api.approvals.submit({ batch, digest });
  await expect(bob.api.approvals.approve(seen)).rejects.toThrow('has changed');
  expect((await approve(bob, batch)).given).toEqual(['Bob']);
});

test('a rejected plan is neither approved nor sent until it is submitted again', async () => {
  const { batch, named } = await submit();
  await approve(ann, batch);
  await expect(bob.api.approvals.reject({ ...named, reason: ' ' })).rejects.toThrow('say why');
  await bob.api.approvals.reject({ ...named, reason: 'The invoice says 150' });

  await expect(approve(cy, batch)).rejects.toThrow('Bob has rejected');
  await olga.api.batches.replan({ batch });
  expect((await desk.command('status')).stdout).toContain(
    `Bob rejected ${batch}: The invoice says 150`,
  );

  setPolicy({ above: '2000' });
  await expect(olga.api.batches.approve(named)).rejects.toThrow('The invoice says 150');
  await expectUnsent();

  setPolicy();
  await olga.api.approvals.submit(named);
  expect((await approve(cy, batch)).given).toEqual(['Cy']);
  expect(await cy.api.approvals.earlier({ batch })).toMatchObject({
    rejection: { by: 'Bob' },
    changes: ['It is the same plan.'],
  });
});

test('a submitted batch that needs no approvers is published at once', async () => {
  const { batch } = await submit(payment('1000'));
  expect(await stateOf(batch)).toBe('sending');
});

test('a withdrawn batch is not sent, though it has its approvals', async () => {
  const { batch, named, transfers } = await submit();
  await approve(ann, batch);
  await approve(bob, batch);
  expect((await desk.command('approvals', 'withdraw', batch)).status).toBe(0);
  await expectUnsent();

  await olga.api.batches.approve(named);
  await desk.until(transfers, 'delivered');
});

test.each<[string, () => Promise<unknown>]>([
  ['is removed', () => removeUser(team, 'Bob')],
  ['loses the role', () => setRoles(team, 'Bob', ['viewer'])],
])('an approver who %s between publishing and signing no longer counts', async (_, lapse) => {
  const { batch, transfers } = await submit();
  await approve(ann, batch);
  await approve(bob, batch);
  await publishSubmitted(await desk.home.open());
  expect(await stateOf(batch)).toBe('sending');

  await lapse();
  await expectUnsent();
  const { review } = await desk.api.batches.get({ batch });
  expect(review.errors[0]?.message).toContain('1 of the 2');

  await olga.api.batches.replan({ batch });
  await olga.api.approvals.submit({ batch, digest: review.digest });
  await approve(cy, batch);
  await desk.until(transfers, 'delivered');
});

test("a removed operator's submission is not carried out", async () => {
  const { batch } = await submit();
  await removeUser(team, 'Olga');
  await approve(ann, batch);
  await approve(bob, batch);

  await expectUnsent();
  expect(await stateOf(batch)).toBe('blocked');
});

test('keys and users count toward one quorum, each person once and with their own key', async () => {
  const approvers = { ann: addressOf('ann-key'), finance: addressOf('finance-key') };
  setPolicy({ approvers });
  desk.configure(({ accounts }) => {
    for (const [name, address] of Object.entries(approvers))
      accounts[`${name}-key`] = { address, signer: { kind: 'practice' } };
  });

  const { batch, warnings, transfers } = await submit();
  expect(warnings.find(({ code }) => code === 'unknown_approver')?.message).toContain(
    'No user is named "finance".',
  );
  const text = JSON.stringify(await desk.api.approvals.request({ batch }));
  const signAndAdd = async (api: Api, account?: string) =>
    api.approvals.add({ text: JSON.stringify(await api.approvals.sign({ text, account })) });

  for (const [{ api }, account] of [
    [bob, 'ann-key'],
    [bob],
    [ann, 'finance-key'],
    [ann, desk.role],
  ] as const)
    await expect(signAndAdd(api, account)).rejects.toThrow('under your name');

  await signAndAdd(ann.api);
  expect((await approve(ann, batch)).given).toEqual(['ann']);
  await expectUnsent();

  await signAndAdd(desk.api, 'finance-key');
  await desk.until(transfers, 'delivered');
});

test("a rejection voids a key's signature, and the file that holds it", async () => {
  const address = addressOf('finance-key');
  setPolicy({ approvers: { finance: address } });
  desk.configure(({ accounts }) => {
    accounts['finance-key'] = { address, signer: { kind: 'practice' } };
  });
  const { batch, named, transfers } = await submit();
  const { approvals } = desk.api;

  async function signedFile(): Promise<{ text: string }> {
    const text = JSON.stringify(await approvals.request({ batch }));
    return { text: JSON.stringify(await approvals.sign({ text, account: 'finance-key' })) };
  }
  const before = await signedFile();
  await approvals.add(before);
  await bob.api.approvals.reject({ ...named, reason: 'Not yet' });
  await olga.api.approvals.submit(named);
  expect((await approve(ann, batch)).given).toEqual(['Ann']);

  await expect(approvals.add(before)).rejects.toThrow('rejected since this request');
  const { signatures } = JSON.parse(before.text);
  const moved = JSON.stringify({ ...(await approvals.request({ batch })), signatures });
  await expect(approvals.add({ text: moved })).rejects.toThrow('not from an approver');
  await expectUnsent();

  await approvals.add(await signedFile());
  await desk.until(transfers, 'delivered');
  expect((await desk.api.audit.verify({})).faults).toEqual([]);
});

const LIMITS = { limits: [{ token: 'USDC', perDay: '500', perTransfer: '800' }] };

test('approvers lift a daily limit for one plan, which still counts afterwards', async () => {
  setPolicy({}, LIMITS);
  const file = payment('600');
  expect((await plan(file)).errors[0]?.message).toContain('limits.perDay');

  setPolicy({ overDailyLimit: true }, LIMITS);
  expect((await plan(payment('900'))).errors[0]?.message).toContain('limits.perTransfer');
  const early = await plan(payment('10'));
  expect(codesOf(early.warnings)).not.toContain('needs_approval');

  const { batch, named, warnings, transfers } = await plan(file);
  expect(codesOf(warnings)).toEqual(expect.arrayContaining(['over_limit', 'needs_approval']));
  await expect(olga.api.batches.approve(named)).rejects.toThrow('0 of the 2');
  await olga.api.approvals.submit(named);
  await approve(ann, batch);
  await approve(bob, batch);
  await desk.until(transfers, 'delivered');

  await expect(olga.api.batches.approve(early.named)).rejects.toThrow('limits.perDay');
  const again = await olga.api.batches.replan({ batch: early.batch });
  expect(again.warnings.find(({ code }) => code === 'over_limit')?.message).toContain(
    '610.00 USDC',
  );
  expect(await desk.spent()).toBe(usdc('600'));
});

test('an approval lifts no limit that its approver was not told about', async () => {
  setPolicy({ above: '300', overDailyLimit: true }, LIMITS);
  const { batch, named } = await submit(payment('400'));
  await approve(ann, batch);
  await desk.pay(payment('200'));
  await approve(bob, batch);

  await desk.api.sync({});
  expect(await stateOf(batch)).toBe('blocked');
  expect((await olga.api.batches.replan({ batch })).batch!.review.digest).toBe(named.digest);
  await expect(olga.api.batches.approve(named)).rejects.toThrow('0 of the 2');
  expect(await desk.spent()).toBe(usdc('200'));
});

test('on a server, an old session cannot approve, and a token can with an unused code', async () => {
  const { batch, named } = await submit();
  const stale = as({ ...ann.principal, verifiedAt: new Date(Date.now() - 6 * 60_000) });
  await expect(stale.approvals.approve(named)).rejects.toMatchObject({ data: { stepUp: true } });
  await expect(stale.approvals.approve({ ...named, code: '123456' })).rejects.toThrow('fresh');

  const server = await startTestServer({
    folder: desk.folder,
    databaseUrl: databases.get(desk.folder),
  });
  try {
    const { key } = await server.signIn('Dee', 'approver');
    const [dee, other] = [
      await createToken(team, { name: 'dee', user: 'Dee' }),
      await createToken(team, { name: 'bob', user: 'Bob' }),
    ];
    const run = (token: string, ...args: string[]) => {
      vi.stubEnv('WAYBILL_TOKEN', token);
      return desk.command('--server', server.direct, '--yes', 'approvals', ...args);
    };
    const withCode = (token: string, code: string) => run(token, 'approve', batch, '--code', code);
    const code = codeOf(key, 1);

    const api = clientOf(server.direct, { authorization: `Bearer ${dee}` });
    await expect(api.approvals.approve(named)).rejects.toThrow('fresh');
    expect((await run(dee, 'approve', batch)).stderr).toContain('Give --code');
    expect((await withCode(other, code)).stderr).toContain('no authenticator');
    expect((await withCode(dee, codeOf(key, 9))).stderr).toContain('code is wrong');

    expect((await run(other, 'reject', batch, '--reason', 'Not yet')).stdout).toContain('rejected');
    await olga.api.approvals.submit(named);

    expect(await withCode(dee, code)).toMatchObject({
      stderr: expect.stringContaining('proposed by Olga'),
      stdout: expect.stringContaining('1 of 2 (Dee)'),
    });
    expect((await withCode(dee, code)).stderr).toContain('code is wrong');

    await approve(ann, batch);
    await expect.poll(() => stateOf(batch)).toBe('delivered');
  } finally {
    vi.unstubAllEnvs();
    await server.close();
  }
});
