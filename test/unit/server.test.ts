// A team's server over HTTP. No test here needs a chain.
import { once } from 'node:events';
import { request } from 'node:http';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { requireFresh } from '../../src/main/access/fresh.ts';
import { LOCAL_USER } from '../../src/main/access/local.ts';
import { toApiError } from '../../src/main/api/procedure.ts';
import { LARGEST_BODY_BYTES } from '../../src/main/hosts/http.ts';
import { bindingOf, clientAddress } from '../../src/main/hosts/server/address.ts';
import { createLimiter } from '../../src/main/hosts/server/rate-limit.ts';
import { runInProcess } from '../support/command.ts';
import { clientOf, startTestServer, type TestServer } from '../support/server.ts';
import { visitorOf } from '../support/sign-in.ts';
import { userWith } from '../support/users.ts';

const PAYEE = '0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c';
const tls = { cert: '', key: '' };

let server: TestServer;
beforeAll(async () => {
  server = await startTestServer();
  await server.addUser('Root', 'admin');
});
afterAll(() => server.close());

/** Unlike `fetch`, it can set Host. */
async function statusOf(url: string, headers: Record<string, string> = {}): Promise<number> {
  const [response] = await once(request(url, { headers, agent: false }).end(), 'response');
  response.destroy();
  return response.statusCode;
}

test.each([
  [{}, false],
  [{ host: '::1' }, false],
  [{ url: 'https://pay.example.com' }, true],
  [{ host: '0.0.0.0', url: 'https://pay.example.com' }, true],
  [{ host: '0.0.0.0', url: 'https://pay.example.com', tls }, false],
])('%j may be served, and behind a proxy is %s', (options, isProxied) => {
  expect(bindingOf(options)).toMatchObject({
    host: 'host' in options ? options.host : '127.0.0.1',
    isProxied,
  });
});

test.each([
  [{ host: '0.0.0.0' }, 'needs TLS'],
  [{ host: '127.example.com' }, 'needs TLS'],
  [{ host: '0.0.0.0', url: 'http://localhost:1' }, 'needs TLS'],
  [{ url: 'http://pay.example.com' }, 'not encrypted'],
  [{ url: 'https://example.com/pay' }, 'no path'],
  [{ url: 'pay.example.com' }, 'not a URL'],
])('%j is refused', (options, reason) => {
  expect(() => bindingOf(options)).toThrow(reason);
});

test("X-Forwarded-For counts only behind a proxy, and then only the proxy's own entry", () => {
  const url = new URL('https://pay.example.com');
  const from = {
    headers: { 'x-forwarded-for': 'made up, real' },
    socket: { remoteAddress: 'peer' },
  };
  expect(clientAddress({ url, isProxied: false }, from)).toBe('peer');
  expect(clientAddress({ url, isProxied: true }, from)).toBe('real');
});

test('a limit allows its burst, then its rate, for each key apart', () => {
  let now = 0;
  const { take } = createLimiter({ burst: 2, perSecond: 0.5 }, () => now);
  expect(['a', 'a', 'a', 'b'].map(take)).toEqual([0, 0, 2, 0]);
  now = 2_000;
  expect(['a', 'a'].map(take)).toEqual([0, 2]);
});

test('a fresh act needs a passkey or a code from the last five minutes, except on the local desk', () => {
  const now = new Date(10 * 60_000);
  const ann = (minute: number) => ({
    ...userWith('ann', 'approver'),
    verifiedAt: new Date(minute * 60_000),
  });
  function outcome(principal: typeof LOCAL_USER): unknown {
    try {
      return requireFresh(principal, now);
    } catch (error) {
      return toApiError(error).data;
    }
  }

  const stepUp = { stepUp: true };
  expect([LOCAL_USER, ann(5), ann(4.9), userWith('bob')].map(outcome)).toEqual([
    undefined,
    undefined,
    stepUp,
    stepUp,
  ]);
});

test("commands in the server's home invite a user and give them a token, under which they act", async () => {
  const run = async (...args: string[]) =>
    (await runInProcess(server.folder, ...args, '--json')).json;
  const added = await run('users', 'add', 'Olga', '--role', 'operator', 'support');
  expect(added.user).toMatchObject({ name: 'Olga', roles: ['support', 'operator'] });
  expect(added.invitation).toMatch(`${server.url}/#/invitation/`);

  const { token } = await run('tokens', 'create', 'erp', '--user', 'olga', '--role', 'operator');
  const api = clientOf(server.url, { authorization: `Bearer ${token}` });
  await api.contacts.save({ address: PAYEE, name: 'Studio' });
  expect(await api.me()).toMatchObject({ id: added.user.id, roles: ['operator'], isTeam: true });

  const { db } = (await server.team()).journal;
  const last = await db
    .selectFrom('events')
    .select('actor')
    .orderBy('seq', 'desc')
    .executeTakeFirst();
  expect(last).toEqual({ actor: 'Olga (token erp)' });

  await run('tokens', 'revoke', 'erp');
  await expect(api.me()).rejects.toMatchObject({ status: 401, message: /revoked/ });
});

test.each([
  ['revoking a token', (name: string) => server.local.tokens.revoke({ name })],
  ['removing a user', (name: string) => server.local.users.remove({ name })],
  [
    'taking a role away',
    (name: string) => server.local.users.setRoles({ name, roles: ['viewer'] }),
  ],
])('%s ends an open event stream on another server', async (name, end) => {
  const other = await startTestServer({ folder: server.folder });
  onTestFinished(other.close);
  const events = await (await other.as(name, 'viewer', 'operator')).events();
  await events.next();

  const startedAt = Date.now();
  await end(name);
  await Array.fromAsync(events);
  // The periodic check, which would end it anyway, takes five seconds.
  expect(Date.now() - startedAt).toBeLessThan(4_000);
});

test("another site's name or page is refused, and so is a body that is too large", async () => {
  const { token } = await server.addUser('Vera', 'viewer');
  const ask = (headers: object) =>
    statusOf(`${server.direct}/rpc/me`, { authorization: `Bearer ${token}`, ...headers });

  expect(await ask({ host: 'example.com' })).toBe(403);
  expect(await ask({ origin: 'https://example.com' })).toBe(403);
  expect(await ask({ 'content-length': `${LARGEST_BODY_BYTES + 1}` })).toBe(413);
  // A GET, which a link could cause, calls nothing.
  expect(await ask({ origin: server.url })).toBe(405);
});

test('what belongs to the machine is refused even to an admin', async () => {
  const api = await server.as('Ada', 'admin');
  const signer = { kind: 'pkcs11', module: '/usr/lib/any.so', token: 't', key: 'k' } as const;

  await expect(api.home.init({ network: 'mainnet', beside: true })).rejects.toThrow('one home');
  await expect(
    api.settings.change({ kind: 'add-account', name: 'hsm', address: PAYEE, signer }),
  ).rejects.toThrow('server itself');
});

test('metrics are open to this machine alone, and name nobody', async () => {
  const text = await (await fetch(`${server.direct}/metrics`)).text();
  expect(text).toContain('waybill_database_up 1');
  expect(text).toContain('waybill_transfers{status="in_flight"} 0');
  expect(text).not.toMatch(/Root|Studio|wb_/);

  expect(await statusOf(`${server.direct}/metrics`, { 'x-forwarded-for': 'any' })).toBe(401);
  expect(await statusOf(`${server.direct}/metrics`, { host: 'example.com' })).toBe(401);
});

test('behind a proxy, metrics need a token, and calls and wrong tokens are limited apart', async () => {
  const rate = { burst: 2, perSecond: 0.001 };
  const proxied = await startTestServer({
    url: 'https://pay.example.com',
    limits: { calls: rate, failures: rate },
  });
  onTestFinished(proxied.close);
  const { token } = await proxied.addUser('Monitor', 'viewer');

  const statuses = [];
  for (const each of ['x', 'x', 'x', token, token, token])
    statuses.push(await statusOf(`${proxied.direct}/metrics`, { authorization: `Bearer ${each}` }));
  expect(statuses).toEqual([401, 401, 429, 200, 200, 429]);
  expect(await statusOf(`${proxied.direct}/metrics`)).toBe(401);
});

test('failed sign-ins lock their address out for a while, and no other', async () => {
  const limits = { failures: { burst: 2, perSecond: 0.001 } };
  const proxied = await startTestServer({ url: 'https://pay.example.com', limits });
  onTestFinished(proxied.close);
  const { ask } = visitorOf(proxied.url, proxied.direct);
  const invitation = (await proxied.addUser('Ann', 'viewer')).invitation.split('/').at(-1);

  const statuses = [];
  for (const [from, given] of [
    ['a', invitation],
    ['a', 'x'],
    ['a', 'x'],
    ['a', invitation],
    ['b', invitation],
  ])
    statuses.push(
      (await ask('/auth/invitation', { invitation: given }, { 'x-forwarded-for': from })).status,
    );
  expect(statuses).toEqual([200, 400, 400, 429, 200]);
});

test('health fails once the journal cannot be read', async () => {
  const own = await startTestServer();
  onTestFinished(own.close);
  expect(await statusOf(`${own.direct}/healthz`)).toBe(200);

  await (await own.team()).journal.db.destroy();
  expect(await statusOf(`${own.direct}/healthz`)).toBe(503);
});

test('a stopping server ends its streams, and finishes a call that is under way', async () => {
  const own = await startTestServer();
  const { api, token } = await own.addUser('Olga', 'operator');
  const events = await api.events();

  const headers = {
    authorization: `Bearer ${token}`,
    'content-type': 'application/json',
    expect: '100-continue',
  };
  const call = request(`${own.direct}/rpc/contacts/save`, { method: 'POST', headers });
  await once(call, 'continue');

  const closed = own.close();
  await Array.fromAsync(events);
  call.end(JSON.stringify({ json: { address: PAYEE, name: 'Studio' } }));
  expect((await once(call, 'response'))[0].statusCode).toBe(200);
  await closed;
});
