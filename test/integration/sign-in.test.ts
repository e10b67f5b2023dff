// Sessions over HTTP, on both stores.
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { getMigrations } from 'better-auth/db/migration';
import Provider from 'oidc-provider';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { signInSettings } from '../../src/main/hosts/server/sign-in.ts';
import { authOptions } from '../../src/main/team/sign-in/auth.ts';
import { addUser } from '../../src/main/team/users.ts';
import { newPasskey } from '../support/passkey.ts';
import { moveToPostgres } from '../support/postgres.ts';
import { HAS_POSTGRES } from '../support/postgres-programs.ts';
import { clientOf, startTestServer, type TestServer } from '../support/server.ts';
import { codeOf, PASSWORD, type Visitor, visitorOf } from '../support/sign-in.ts';

/** Only a name in headers. Requests go straight to loopback, as from a proxy. */
const URL_OF_TEAM = 'https://pay.example.com';

const LONG_AGO = '2001-01-01T00:00:00.000Z';

/** The company's identity provider. It signs in whoever `identity` is. */
const company = createServer();
let identity = { sub: '', email: '', email_verified: true };
let environment: NodeJS.ProcessEnv;

beforeAll(async () => {
  await once(company.listen(0, '127.0.0.1'), 'listening');
  const issuer = `http://127.0.0.1:${(company.address() as AddressInfo).port}`;
  const provider = new Provider(issuer, {
    clients: [
      {
        client_id: 'waybill',
        client_secret: 'shared',
        redirect_uris: [`${URL_OF_TEAM}/auth/callback/oidc`],
      },
    ],
    claims: { email: ['email', 'email_verified'] },
    features: { devInteractions: { enabled: false } },
    ttl: { AccessToken: 60, Grant: 60, IdToken: 60, Interaction: 60, Session: 60 },
    findAccount: (_context: unknown, accountId: string) => ({ accountId, claims: () => identity }),
  });

  company.on('request', async (request, response) => {
    if (!request.url?.startsWith('/interaction/')) return provider.callback()(request, response);

    const grant = new provider.Grant({ accountId: identity.sub, clientId: 'waybill' });
    grant.addOIDCScope('openid email');
    const result = { login: { accountId: identity.sub }, consent: { grantId: await grant.save() } };
    return provider.interactionFinished(request, response, result);
  });
  environment = {
    WAYBILL_OIDC_ISSUER: issuer,
    WAYBILL_OIDC_CLIENT_ID: 'waybill',
    WAYBILL_OIDC_CLIENT_SECRET: 'shared',
  };
});
afterAll(() => void company.close().closeAllConnections());

test.each([
  [{ WAYBILL_AUTH_SECRET: 'short' }, 'at least 32'],
  [{ WAYBILL_OIDC_ISSUER: 'https://id.example.com' }, 'Set all of'],
  [
    {
      WAYBILL_OIDC_ISSUER: 'http://id.example.com',
      WAYBILL_OIDC_CLIENT_ID: 'a',
      WAYBILL_OIDC_CLIENT_SECRET: 'b',
    },
    'https://',
  ],
])('a server does not start with %j', (variables, reason) => {
  expect(() => signInSettings(variables)).toThrow(reason);
});

describe.each(HAS_POSTGRES ? ['SQLite', 'PostgreSQL'] : ['SQLite'])(
  'two servers on %s',
  (store) => {
    const folder = mkdtempSync(join(tmpdir(), 'waybill-'));
    let one: TestServer;
    let two: TestServer;
    let early: Awaited<ReturnType<TestServer['signIn']>>;

    beforeAll(async () => {
      writeFileSync(join(folder, 'config.json'), '{"network": "testnet"}');
      const limits = { failures: { burst: 1_000, perSecond: 1 } };
      const options = { folder, url: URL_OF_TEAM, environment, limits };

      const first = await startTestServer(options);
      early = await first.signIn('Root', 'admin');
      await first.close();

      const moved = store === 'PostgreSQL' && { databaseUrl: await moveToPostgres(folder) };
      one = await startTestServer({ ...options, ...moved });
      two = await startTestServer({ ...options, ...moved });
    });
    afterAll(async () => {
      await Promise.all([one.close(), two.close()]);
      rmSync(folder, { recursive: true });
    });

    const visit = (server = one) => visitorOf(URL_OF_TEAM, server.direct);
    const me = (visitor: Visitor) => clientOf(two.direct, visitor.headers()).me();
    const nameOf = (visitor: Visitor) =>
      me(visitor).then(
        ({ name }) => name,
        ({ status }) => status,
      );

    async function signIn(name: string, code: string, password = PASSWORD, server = one) {
      const visitor = visit(server);
      await visitor.ask('/auth/password/sign-in', { name, password, code });
      return nameOf(visitor);
    }

    async function throughCompany(
      sub: string,
      email: string,
      email_verified = true,
      visitor = visit(),
    ) {
      identity = { sub, email, email_verified };
      let next: string = (await visitor.ask('/auth/sign-in/social', {})).json.url;

      const atCompany = visitorOf(new URL(next).origin);
      while (!next.startsWith(URL_OF_TEAM)) next = (await atCompany.ask(next)).location!;
      await visitor.ask(next.replace(URL_OF_TEAM, two.direct));
      return nameOf(visitor);
    }

    test("Better Auth's own migration finds no table or column to add", async () => {
      const { db, now } = await one.team();
      const settings = { url: new URL(URL_OF_TEAM), secret: '', oidc: undefined, log() {} };
      const options = authOptions({ db, now, teamAs: one.team }, settings);
      expect(await getMigrations(options)).toMatchObject({ toBeCreated: [], toBeAdded: [] });
    });

    test('a session and a password outlast a restart, and a move', async () => {
      expect(await nameOf(early.visitor)).toBe('Root');
      expect(await signIn('root', codeOf(early.key, 1))).toBe('Root');
    });

    test('an invitation lets one person in, once, and the audit trail says so', async () => {
      const { invitation } = await one.addUser('Ann', 'viewer');
      expect((await visit().accept(invitation, 'too short')).json.message).toMatch('at least 12');

      const answers = await Promise.all([
        visit(one).accept(invitation),
        visit(two).accept(invitation),
      ]);
      expect(answers.map(({ status }) => status).sort()).toEqual([200, 400]);
      expect(answers.flatMap(({ setCookies }) => setCookies)).toEqual([
        expect.stringMatching(/^__Secure-waybill\.session_token=.*HttpOnly; Secure; SameSite=Lax/),
      ]);

      const { db } = (await one.team()).journal;
      const byAnn = await db
        .selectFrom('events')
        .select('kind')
        .where('actor', '=', 'Ann')
        .execute();
      expect(byAnn).toEqual([{ kind: 'change_made' }]);
    });

    test('an old invitation, and an old session, are of no use', async () => {
      const { invitation } = await one.addUser('Late', 'viewer');
      const { visitor } = await one.signIn('Idle', 'viewer');
      const { db } = await one.team();

      await db
        .updateTable('members')
        .set({ invited_at: LONG_AGO })
        .where('name', '=', 'Late')
        .execute();
      await db.updateTable('auth_sessions').set({ expiresAt: LONG_AGO }).execute();
      expect((await visit().accept(invitation)).json.message).toMatch('expired');
      expect(await nameOf(visitor)).toBe(401);
    });

    test('signing in takes the password and a code, and a code works once on all servers', async () => {
      const { key } = await one.signIn('Bob', 'viewer');
      const code = codeOf(key, 1);
      expect(await signIn('Bob', '')).toBe(401);
      expect(await signIn('Bob', code, 'the wrong password')).toBe(401);

      const both = await Promise.all([one, two].map((each) => signIn('Bob', code, PASSWORD, each)));
      expect(both.sort()).toEqual([401, 'Bob']);
    });

    test('a right code makes a session fresh, but not for a while after five wrong ones', async () => {
      const { visitor, key, api } = await one.signIn('Cleo', 'approver');
      const { db } = await one.team();
      const stepUp = async (code: string) =>
        (await visitor.ask('/auth/password/step-up', { code })).status;
      const verified = db
        .selectFrom('auth_sessions')
        .select('id')
        .where('verifiedAt', '>', LONG_AGO);
      await db.updateTable('auth_sessions').set({ verifiedAt: LONG_AGO }).execute();

      for (let guess = 0; guess < 5; guess++) await stepUp('wrong');
      expect(await stepUp(codeOf(key, 1))).toBe(400);
      expect(await verified.execute()).toHaveLength(0);

      await db.updateTable('auth_passwords').set({ attempted_at: LONG_AGO }).execute();
      expect(await stepUp(codeOf(key, 1))).toBe(200);
      expect(await verified.execute()).toHaveLength(1);
      expect(await api.me()).toMatchObject({ name: 'Cleo', kind: 'person' });
    });

    test('a passkey counts only if it verified its user, and a session cannot add another', async () => {
      const { invitation } = await one.addUser('Pia', 'approver');
      const [passkey, first, second] = [newPasskey(URL_OF_TEAM), visit(one), visit(two)];

      expect((await passkey.register(first)).json.message).toMatch('invitation');
      expect((await passkey.register(first, invitation, false)).status).toBe(400);
      expect(await passkey.register(first, invitation)).toMatchObject({ status: 200 });
      expect((await newPasskey(URL_OF_TEAM).register(visit(), invitation)).status).toBe(400);
      expect((await newPasskey(URL_OF_TEAM).register(first)).json.message).toMatch('already');

      await passkey.prove(second, false);
      expect(await nameOf(second)).toBe(401);
      expect((await passkey.prove(second)).json, "the session's token").toEqual({});
      expect(await nameOf(second)).toBe('Pia');

      const { visitor } = await one.signIn('Quin', 'approver');
      expect((await passkey.prove(visitor)).json.message).toMatch("somebody else's");
    });

    test("a company's user is fresh only by a passkey, which cannot sign them in", async () => {
      const team = await one.team();
      await addUser(team, { name: 'Hal', email: 'hal@example.com', roles: ['approver'] });
      const [passkey, visitor] = [newPasskey(URL_OF_TEAM), visit()];
      const fresh = team.db
        .selectFrom('auth_sessions')
        .select('id')
        .where('verifiedAt', 'is not', null);
      const before = (await fresh.execute()).length;

      expect(await throughCompany('9', 'hal@example.com', true, visitor)).toBe('Hal');
      expect(await fresh.execute()).toHaveLength(before);
      await passkey.register(visitor);
      expect((await passkey.prove(visitor)).status).toBe(200);
      expect(await fresh.execute()).toHaveLength(before + 1);

      expect((await passkey.prove(visit())).json.message).toMatch('through your company');
    });

    test('a cookie counts only from our own pages, and not after signing out', async () => {
      const { visitor } = await one.signIn('Dan', 'viewer');
      const { cookie, origin } = visitor.headers();
      await expect(clientOf(one.direct, { cookie }).me()).rejects.toMatchObject({ status: 401 });
      expect((await visitor.ask('/metrics')).status).toBe(401);

      await visitor.ask('/auth/sign-out', {});
      await expect(clientOf(two.direct, { cookie, origin }).me()).rejects.toMatchObject({
        status: 401,
      });
    });

    test.each(['remove', 'invite'] as const)(
      '`users %s` ends a session, its stream and its password',
      async (name) => {
        const { visitor, key } = await one.signIn(name, 'viewer');
        const events = await clientOf(two.direct, visitor.headers()).events();

        await one.local.users[name]({ name });
        expect(await nameOf(visitor)).toBe(401);
        expect(await signIn(name, codeOf(key, 1))).toBe(401);
        await Array.fromAsync(events);
      },
    );

    test("none of Better Auth's other endpoints can be reached", async () => {
      const { visitor } = await one.signIn('Eve', 'viewer');
      for (const path of ['sign-up/email', 'sign-in/email', 'update-session', 'link-social'])
        expect((await visitor.ask(`/auth/${path}`, {})).status, path).toBe(404);
      for (const path of ['get-session', 'list-sessions', 'passkey/list-user-passkeys'])
        expect((await visitor.ask(`/auth/${path}`)).status, path).toBe(404);
    });

    test("the company's provider lets in only an invited member with that verified address", async () => {
      const invite = async (name: string) =>
        addUser(await one.team(), { name, email: `${name}@example.com`, roles: ['viewer'] });
      const fay = await invite('Fay');
      await visit().accept((await invite('Gus')).invitation);

      expect(await throughCompany('1', 'stranger@example.com')).toBe(401);
      expect(await throughCompany('2', 'fay@example.com', false)).toBe(401);
      expect(await throughCompany('3', 'gus@example.com'), 'Gus chose a password').toBe(401);

      expect(await throughCompany('4', 'Fay@example.com')).toBe('Fay');
      expect(await throughCompany('4', 'fay@example.com')).toBe('Fay');
      expect(await throughCompany('5', 'fay@example.com'), 'a later owner of the address').toBe(
        401,
      );
      expect((await visit().accept(fay.invitation)).status).toBe(400);
    });
  },
);
