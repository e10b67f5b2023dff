// The command line as a client of a team's server.

import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { serverAt } from '../../src/main/hosts/remote/address.ts';
import { startLogin } from '../../src/main/hosts/remote/device-login.ts';
import { issueCode, readRequest, redeemCode } from '../../src/main/team/devices.ts';
import { createToken } from '../../src/main/team/tokens.ts';
import { parseServerAddress } from '../../src/shared/server-address.ts';
import { DAY_MS } from '../../src/shared/words.ts';
import { runInProcess } from '../support/command.ts';
import { deskForEachTest, PAST_REWARD, usdc } from '../support/desk.ts';
import { csv, row } from '../support/files.ts';
import { sdnXml } from '../support/sdn.ts';
import { startTestServer, type TestServer } from '../support/server.ts';
import { codeOf } from '../support/sign-in.ts';

let laptop: string;
beforeEach(() => {
  laptop = mkdtempSync(join(tmpdir(), 'waybill-'));
});
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(laptop, { recursive: true });
});

async function serve(folder?: string): Promise<TestServer> {
  const server = await startTestServer(folder ? { folder } : {});
  onTestFinished(server.close);
  return server;
}

async function mock(listener: RequestListener): Promise<string> {
  const server = createServer(listener).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

const against = (url: string, ...args: string[]) =>
  runInProcess(laptop, '--server', url, '--json', '--yes', ...args);

test.each([
  ['https://Pay.example.com/', 'https://pay.example.com'],
  ['http://localhost:8080', 'http://localhost:8080'],
  ['http://[::1]:8080', 'http://[::1]:8080'],
  ['http://pay.example.com', null],
  ['http://localhost.example.com', null],
  ['https://ann@pay.example.com', null],
  ['pay.example.com', null],
  ['', null],
])('a token for %j goes to %s', (text, origin) => {
  if (origin) expect(serverAt(text)).toBe(origin);
  else expect(() => serverAt(text)).toThrow(/https:\/\//);
});

test.each([
  ['pay.example.com/#/overview', { value: 'https://pay.example.com' }],
  ['localhost:8720', { value: 'http://localhost:8720' }],
  ['https://localhost:8720', { value: 'https://localhost:8720' }],
  ['http://pay.example.com', { error: expect.stringContaining('not encrypted') }],
  ['ftp://pay.example.com', { error: expect.stringContaining('an address like') }],
  ['not an address', { error: expect.stringContaining('an address like') }],
])('the desktop app reads %j as %j', (text, parsed) => {
  expect(parseServerAddress(text)).toEqual(parsed);
});

test('login needs no admin, serves its own server alone, and logout revokes it', async () => {
  const server = await serve();
  const { api } = await server.signIn('olga', 'operator');
  const { db } = await server.team();

  const login = runInProcess(laptop, 'login', server.direct, '--json');
  const { code } = await vi.waitFor(() =>
    db.selectFrom('device_codes').select('code').executeTakeFirstOrThrow(),
  );
  const byToken = await server.as('sam', 'support');
  await expect(byToken.devices.allow({ code })).rejects.toThrow(/a token cannot give/);
  await api.devices.allow({ code: code.toLowerCase() });

  const ran = await login;
  expect(ran.stderr).toContain(`${server.url}/#/overview?login=${code}`);
  expect(ran.json).toMatchObject({ server: server.direct, roles: ['operator'] });
  await expect(api.devices.allow({ code })).rejects.toThrow(/was used/);

  const file = join(laptop, 'logins.json');
  if (process.platform !== 'win32') expect(statSync(file).mode & 0o777).toBe(0o600);
  const token = JSON.parse(readFileSync(file, 'utf8'))[server.direct];
  expect((await against(server.direct, 'users', 'list')).json.users).toHaveLength(2);
  expect((await runInProcess(laptop, 'users', 'list', '--json')).json.users).toEqual([]);

  const asked = vi.fn();
  expect((await against(await mock(asked), 'list')).stderr).toMatch(/not signed in/);
  expect(asked).not.toHaveBeenCalled();

  expect((await runInProcess(laptop, 'logout')).status).toBe(0);
  expect(readFileSync(file, 'utf8')).toBe('{}');
  vi.stubEnv('WAYBILL_TOKEN', token);
  expect(await against(server.direct, 'list')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/was revoked.*waybill login/),
  });
});

test("a login ends after 30 days, and an admin's token makes another only with a code", async () => {
  const server = await serve();
  const { api, key } = await server.signIn('ada', 'admin');
  const team = await server.team();

  async function logIn(daysAgo: number): Promise<void> {
    const then = { ...team, now: () => new Date(Date.now() - daysAgo * DAY_MS) };
    const { deviceCode, userCode } = await issueCode(team, { client: 'Test', address: '' });
    await api.devices.allow({ code: userCode });
    const { token } = (await redeemCode(then, server.team, deviceCode)) as { token: string };
    vi.stubEnv('WAYBILL_TOKEN', token);
  }

  await logIn(30);
  expect(await against(server.direct, 'list')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/has expired.*waybill login/),
  });

  await logIn(29.9);
  const create = (...more: string[]) =>
    against(server.direct, 'tokens', 'create', 'erp', '--user', 'ada', ...more);
  expect((await create()).stderr).toContain('Give --code');
  expect((await create('--code', codeOf(key, 9))).stderr).toContain('code is wrong');
  expect((await create('--code', codeOf(key, 1))).status).toBe(0);
  expect(await api.tokens.list()).toContainEqual(
    expect.objectContaining({ name: 'erp', expiresAt: null }),
  );
});

test('the token for WAYBILL_SERVER is not sent to another server', async () => {
  const tokens: unknown[] = [];
  const listener: RequestListener = (request, response) => {
    tokens.push(request.headers.authorization);
    response.writeHead(503).end();
  };
  const [own, other] = [await mock(listener), await mock(listener)];
  vi.stubEnv('WAYBILL_SERVER', `${own}/`);
  vi.stubEnv('WAYBILL_TOKEN', 'wb_own');

  expect((await against(other, 'list')).stderr).toMatch(/not signed in.*is for WAYBILL_SERVER/);
  writeFileSync(join(laptop, 'logins.json'), JSON.stringify({ [other]: 'wb_other' }));
  await against(other, 'list');
  await against(own, 'list');
  expect(tokens).toEqual(['Bearer wb_other', 'Bearer wb_own']);
});

test('a code that was denied, or has expired, gives no token', async () => {
  const server = await serve();
  const { api } = await server.signIn('olga', 'operator');

  const { code, token } = await startLogin(server.direct, 'Test');
  await api.devices.deny({ code });
  await expect(token()).rejects.toThrow(/denied/);

  const team = await server.team();
  const { deviceCode, userCode } = await issueCode(team, { client: 'Test', address: '' });
  const later = { ...team, now: () => new Date(Date.now() + 601_000) };
  await expect(readRequest(later, userCode)).rejects.toThrow(/expired/);
  await api.devices.allow({ code: userCode });
  expect(await redeemCode(later, server.team, deviceCode)).toEqual({ error: 'expired_token' });
  expect(await server.local.tokens.list()).toEqual([]);
});

test("a command of the server's home is refused, and touches no home here", async () => {
  const server = await serve();
  vi.stubEnv('WAYBILL_TOKEN', (await server.addUser('ada', 'admin')).token);

  for (const command of [
    'init --network testnet',
    `backup ${join(laptop, 'copy.sqlite')}`,
    `restore ${join(laptop, 'copy.sqlite')}`,
    'journal move --database postgres://127.0.0.1:1/none',
    'config export',
    `config import ${join(laptop, 'config.json')}`,
    'serve',
    'server',
    'open',
  ]) {
    const { status, stderr } = await against(server.direct, ...command.split(' '));
    expect([status, stderr], command).toEqual([2, expect.stringMatching(/own files|one home/)]);
  }
  expect(readdirSync(laptop)).toEqual([]);
});

test("an admin's command backs up, restores, and says when its change waits", async () => {
  const server = await serve();
  vi.stubEnv('WAYBILL_TOKEN', (await server.addUser('ada', 'admin')).token);
  const { file } = (await against(server.direct, 'backup')).json;
  expect((await against(server.direct, 'restore', file)).json).toMatchObject({ file });

  await server.addUser('bob', 'admin');
  const { status, json } = await against(server.direct, 'users', 'add', 'sam', '--role', 'viewer');
  expect([status, json.waiting.message]).toEqual([1, expect.stringContaining('grants sam')]);
  expect((await against(server.direct, 'changes', 'withdraw', json.waiting.id)).status).toBe(0);
});

test('a redirect is not followed, and a server that is down is named', async () => {
  vi.stubEnv('WAYBILL_TOKEN', 'wb_secret');
  const asked = vi.fn();
  const location = await mock(asked);
  const redirecting = await mock((_, response) => response.writeHead(307, { location }).end());
  expect((await against(redirecting, 'list')).stderr).toMatch(/redirect/);
  expect(asked).not.toHaveBeenCalled();

  const proxy = await mock((_, response) => response.writeHead(502).end('<html>'));
  const server = await serve();
  await server.close();
  for (const url of [proxy, server.direct]) {
    const { status, json } = await against(url, 'list');
    expect([status, json.error]).toEqual([
      1,
      { code: 'UNAVAILABLE', message: expect.stringContaining(url) },
    ]);
  }
});

describe('with a server that sends', () => {
  const desk = deskForEachTest();

  test('an operator pays once, and a viewer reads what the home itself would print', async () => {
    const server = await serve(desk.folder);
    const [file, path] = [[row({ chain: 'base' }), row()], join(laptop, 'payouts.csv')];
    writeFileSync(path, csv(file));
    const run = (...args: string[]) => against(server.direct, ...args);

    vi.stubEnv('WAYBILL_TOKEN', (await server.addUser('olga', 'operator')).token);
    const paid = await run('pay', path, '--wait');
    expect(paid.status, paid.stderr).toBe(0);
    expect((await run('pay', path, '--wait')).json.nothingNew).toBe(true);
    expect((await run('sync')).status).toBe(0);
    expect(await desk.received(file)).toEqual([usdc('100'), usdc('100')]);

    vi.stubEnv('WAYBILL_TOKEN', (await server.addUser('vera', 'viewer')).token);
    expect((await run('pay', path)).status).toBe(2);
    for (const args of [['list'], ['show', 'nothing']]) {
      const [remote, local] = [
        await runInProcess(laptop, '--server', server.direct, ...args),
        await runInProcess(desk.folder, ...args),
      ];
      for (const part of ['status', 'stdout', 'stderr'] as const)
        expect(remote[part]).toBe(local[part]);
    }
    await server.close();
  });

  test("an operator's schedule gets its authority from an approver, with a code", async () => {
    const server = await serve(desk.folder);
    const run = (...args: string[]) => against(server.direct, 'schedules', ...args);
    const grant = ['authorise', 'Rent', '--cap', '500', '--until', '2099-01-01'];

    vi.stubEnv('WAYBILL_TOKEN', (await server.addUser('olga', 'operator')).token);
    const added = await run(
      'add',
      'Rent',
      desk.file([row()]),
      '--cron',
      '0 9 1 * *',
      '--tz',
      'UTC',
    );
    expect(added.status, added.stdout).toBe(0);
    expect((await run(...grant, '--code', '000000')).stdout).toContain('may not approve');

    const { key } = await server.signIn('ada', 'approver');
    vi.stubEnv(
      'WAYBILL_TOKEN',
      await createToken(await server.team(), { name: 'cli', user: 'ada' }),
    );
    expect((await run(...grant, '--code', codeOf(key, 9))).stdout).toContain('code is wrong');
    const granted = await run(...grant, '--code', codeOf(key, 1));
    expect(granted.json.authority, granted.stdout).toMatchObject({
      until: '2099-01-01',
      lapsed: null,
    });
    expect((await run('revoke', 'Rent')).json.authority).toBeNull();
    await server.close();
  });

  test("an admin's list is read on the laptop, and stops the server's payments", async () => {
    const server = await serve(desk.folder);
    const [payout, path] = [row(), join(laptop, 'SDN.XML')];
    const load = () => against(server.direct, 'screening', 'import', path);
    writeFileSync(path, sdnXml([payout.recipient]));

    vi.stubEnv('WAYBILL_TOKEN', (await server.addUser('ada', 'admin')).token);
    expect((await load()).json).toMatchObject({ list: 'ofac', addresses: 1 });

    vi.stubEnv('WAYBILL_TOKEN', (await server.addUser('olga', 'operator')).token);
    expect((await load()).stdout).toContain('may not');
    const refused = await against(server.direct, 'pay', desk.file([payout]));
    expect(refused.json.errors).toMatchObject([{ code: 'listed_recipient' }]);
    await server.close();
  });

  test('support refunds, and waits for the block', async () => {
    await desk.practice.controls.setSolver('off');
    const before = await desk.spent();
    const stranded = await desk.pay([row()], 'in_flight');
    await desk.practice.controls.advance(PAST_REWARD);
    await desk.until(stranded, 'refundable');

    const server = await serve(desk.folder);
    vi.stubEnv('WAYBILL_TOKEN', (await server.addUser('sam', 'support')).token);
    const ran = await against(server.direct, 'refund', stranded[0]!.id, '--wait');
    expect([ran.status, await desk.spent()], ran.stderr).toEqual([0, before]);

    // A wait that times out tells them to run this.
    const synced = await against(server.direct, 'sync');
    expect(synced.status, synced.stderr).toBe(0);
    await server.close();
  });
});
