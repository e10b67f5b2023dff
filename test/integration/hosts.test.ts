import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { createORPCClient } from '@orpc/client';
import { RPCLink } from '@orpc/client/fetch';
import { expect, onTestFinished, test } from 'vitest';
import type { Api } from '../../src/main/api/client.ts';
import { AFTER_SIGTERM, startCli } from '../support/cli.ts';
import { deskForEachTest, usdc } from '../support/desk.ts';
import { csv, row } from '../support/files.ts';

const desk = deskForEachTest();

async function start(command: string, env: NodeJS.ProcessEnv = {}) {
  const child = startCli(desk.folder, [command, '--json'], env);
  onTestFinished(() => void child.kill('SIGKILL'));
  const said = text(child.stderr);

  const [line] = await once(createInterface(child.stdout), 'line');
  const url = new URL(JSON.parse(line).url);
  const headers = { authorization: `Bearer ${url.searchParams.get('key')}` };
  const api: Api = createORPCClient(new RPCLink({ url: `${url.origin}/rpc`, headers }));

  async function stop(): Promise<{ status: number; said: string }> {
    child.kill('SIGTERM');
    const [status] = await once(child, 'exit');
    return { status, said: await said };
  }
  return { url, headers, api, stop };
}

async function statusOf(url: URL, path: string, headers: Record<string, string>): Promise<number> {
  const asking = request({ host: url.hostname, port: url.port, path, method: 'POST', headers });
  const [response] = await once(asking.end('{}'), 'response');
  response.resume();
  return response.statusCode;
}

test('a served desk pays by itself once a batch is approved, and pushes each change', async () => {
  const { api, stop } = await start('serve');
  const file = [row()];
  const events = await api.events();

  const { batch, transfers } = await api.batches.plan({ name: 'f', text: csv(file) });
  await api.batches.approve({ batch: batch!.id, digest: batch!.review.digest });

  for await (const { kind } of events) {
    if (kind === 'changed' && (await api.transfers.get(transfers[0]!)).status === 'delivered')
      break;
  }
  expect(await desk.received(file)).toEqual([usdc('100')]);
  expect((await stop()).status).toBe(AFTER_SIGTERM[0]);
});

test('the API answers only to its key, from its own pages', async () => {
  const { url, headers } = await start('serve');
  const path = '/rpc/network/describe';

  expect(url.hostname).toBe('127.0.0.1');
  expect(await statusOf(url, path, headers)).toBe(200);
  expect(await statusOf(url, path, {})).toBe(401);
  expect(await statusOf(url, path, { authorization: 'Bearer guess' })).toBe(401);
  expect(await statusOf(url, path, { ...headers, origin: 'https://example.com' })).toBe(403);
  expect(await statusOf(url, path, { ...headers, host: 'example.com' })).toBe(403);
  expect(await statusOf(url, '/../main/cli.js', headers)).toBe(404);
});

test('a request beyond the size limit is refused before it is read', async () => {
  const { url, headers } = await start('serve');
  const claims = { 'content-type': 'application/json', 'content-length': `${101 * 2 ** 20}` };

  expect(await statusOf(url, '/rpc/files/check', { ...headers, ...claims })).toBe(413);
});

test.runIf(process.platform === 'linux')(
  'with no display, it says so and serves the desk',
  async () => {
    const { url, stop } = await start('open', { DISPLAY: '', WAYLAND_DISPLAY: '' });

    const page = await fetch(url);
    expect(page.headers.get('content-security-policy')).toContain("default-src 'none'");
    expect((await stop()).said).toContain('there is no display');
  },
);

test('with no Electron binary, it says so and serves the desk', async () => {
  // With this set, Electron's package looks there and downloads nothing.
  const { api, stop } = await start('open', {
    DISPLAY: ':99',
    ELECTRON_OVERRIDE_DIST_PATH: desk.folder,
  });

  expect(await api.network.describe()).toMatchObject({ network: 'practice' });
  expect((await stop()).said).toContain("Electron's binary is not installed");
});

test.runIf(process.platform === 'linux')(
  'where Electron aborts on its sandbox, it says how to fix that and serves the desk',
  async () => {
    const abort =
      "#!/bin/sh\necho 'FATAL: The SUID sandbox helper binary was found' >&2\nexit 133\n";
    writeFileSync(join(desk.folder, 'electron'), abort, { mode: 0o755 });
    const { stop } = await start('open', {
      DISPLAY: ':99',
      ELECTRON_OVERRIDE_DIST_PATH: desk.folder,
    });

    const { said } = await stop();
    expect(said).toContain('FATAL: The SUID');
    expect(said).toContain(`.deb, or give ${join(desk.folder, 'chrome-sandbox')} to root`);
  },
);
