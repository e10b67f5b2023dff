// The desktop app as a client of a team's server, on the substitute for Electron.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MessageChannel } from 'node:worker_threads';
import { createORPCClient } from '@orpc/client';
import { RPCLink } from '@orpc/client/message-port';
import { expect, onTestFinished, test } from 'vitest';
import type { Api } from '../../src/main/api/client.ts';
import { loadPreload, openApp } from '../support/electron/app.ts';
import { startTestServer } from '../support/server.ts';

const PAYEE = '0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c';

/** As the page does once it is loaded again. */
function reloaded(window: any): Api {
  const { port1, port2 } = new MessageChannel();
  onTestFinished(() => port1.close());
  loadPreload(window).post({ ports: [port2] });
  return createORPCClient(new RPCLink({ port: port1 }));
}

test('the app signs in through the browser, keeps the session, and goes back to its own desk', async () => {
  const home = mkdtempSync(join(tmpdir(), 'waybill-'));
  onTestFinished(() => rmSync(home, { recursive: true, force: true }));
  writeFileSync(join(home, 'config.json'), '{"network": "testnet"}');
  const server = await startTestServer();
  onTestFinished(server.close);
  const browser = (await server.signIn('olga', 'operator')).api;

  const { electron, window } = await openApp(home);
  const { dialog, shell } = electron;
  dialog.showMessageBox.mockImplementation((_window, { signal }) =>
    signal ? new Promise(() => {}) : Promise.resolve({ response: 1 }),
  );
  const [open] = window.webContents.setWindowOpenHandler.mock.lastCall;

  open({ url: 'waybill://desk/team?url=not-a-url' });
  await expect.poll(() => dialog.showMessageBox.mock.lastCall?.[1].detail).toMatch(/not a URL/);

  open({ url: `waybill://desk/team?url=${server.direct}` });
  await expect.poll(() => shell.openExternal.mock.calls).toHaveLength(1);
  await browser.devices.allow({ code: shell.openExternal.mock.lastCall![0].split('=')[1] });
  const title = `Waybill: team at ${new URL(server.direct).host}`;
  await expect.poll(() => window.title, { timeout: 10_000 }).toBe(title);

  await reloaded(window).contacts.save({ address: PAYEE, name: 'Studio' });
  expect(await browser.contacts.list()).toMatchObject([{ name: 'Studio' }]);
  const file = join(home, 'window', 'team.json');
  expect(readFileSync(file, 'utf8')).not.toContain('wb_');
  await Promise.all(electron.made.children.map((child) => child.kill()));

  const again = await openApp(home);
  expect([again.window.title, again.electron.made.children]).toEqual([title, []]);
  await expect(again.api.tokens.list()).rejects.toMatchObject({ code: 'REFUSED', status: 403 });

  const events = await again.api.events();
  expect((await events.next()).value).toEqual({ kind: 'changed' });
  again.menuItem('Search…').click();
  for await (const event of events) if (event.kind === 'command') break;

  await expect(again.api.devices.allow({ code: 'BCDF-GHJK' })).rejects.toThrow(/in your browser/);
  expect(again.electron.shell.openExternal.mock.lastCall![0]).toContain(`${server.direct}/#/`);

  again.menuItem('Show This Computer’s Desk').click();
  expect(again.window.title).toBe('Waybill');
  expect(await reloaded(again.window).contacts.list()).toEqual([]);

  await again.menuItem('Sign Out').click();
  expect([await server.local.tokens.list(), existsSync(file)]).toEqual([[], false]);
});
