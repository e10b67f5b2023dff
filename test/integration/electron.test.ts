import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { encryptKeystoreJson } from 'ethers';
import { expect, onTestFinished, test, vi } from 'vitest';
import type { Api } from '../../src/main/api/client.ts';
import { createPracticeControls } from '../../src/main/practice/controls.ts';
import { practiceKey } from '../../src/main/signers/practice.ts';
import { deskForEachTest, usdc } from '../support/desk.ts';
import { loadPreload, openApp, runMain } from '../support/electron/app.ts';
import { type Electron, prevents } from '../support/electron/substitute.ts';
import { csv, type FileRow, row } from '../support/files.ts';

const desk = deskForEachTest();

async function publish(api: Api, file: FileRow[]) {
  const { batch, transfers } = await api.batches.plan({ name: 'payouts.csv', text: csv(file) });
  await api.batches.approve({ batch: batch!.id, digest: batch!.review.digest });
  return transfers[0]!;
}

async function commandsOf(api: Api): Promise<object[]> {
  const commands: object[] = [];
  const events = await api.events();
  await events.next();

  void (async () => {
    for await (const event of events) if (event.kind === 'command') commands.push(event.command);
  })().catch(() => {});
  return commands;
}

test('the page pays through its one port, and a person looking elsewhere is told', async () => {
  const { electron, window, api } = await openApp(desk.folder);
  const commands = await commandsOf(api);
  window.focused = false;

  const file = [row()];
  const { batch } = await publish(api, file);
  await expect
    .poll(() => electron.made.notifications)
    .toMatchObject([{ options: { title: 'Delivered: payouts.csv' } }]);
  expect(await desk.received(file)).toEqual([usdc('100')]);

  electron.made.notifications[0].emit('click');
  await expect.poll(() => commands).toEqual([{ name: 'show', place: { batch } }]);
  expect(window.focused).toBe(true);
});

test('the window is sandboxed, and can neither leave, ask for anything, nor reach a network', async () => {
  const { electron, window } = await openApp(desk.folder);
  const pages = electron.session.defaultSession;
  const handlerOf = (setter: any) => setter.mock.lastCall.at(-1);

  expect(electron.app.enableSandbox).toHaveBeenCalled();
  expect(window.options.webPreferences).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
    devTools: false,
  });
  for (const event of ['will-navigate', 'will-frame-navigate', 'will-attach-webview']) {
    const details = { url: 'https://example.com/', isMainFrame: true };
    expect(prevents(window.webContents, event, details), event).toBe(true);
  }
  const reload = { url: 'waybill://desk/#/batches', isMainFrame: true };
  expect(prevents(window.webContents, 'will-navigate', reload)).toBe(false);

  const answer = vi.fn();
  handlerOf(pages.setPermissionRequestHandler)(window.webContents, 'media', answer);
  for (const url of ['https://example.com/', 'file:///', 'waybill://other/', 'waybill://desk/']) {
    handlerOf(pages.webRequest.onBeforeRequest)({ url }, answer);
  }
  expect(answer.mock.calls.flat()).toEqual([
    false,
    ...[true, true, true, false].map((cancel) => ({ cancel })),
  ]);
  expect(handlerOf(pages.setPermissionCheckHandler)()).toBe(false);

  const download = (url: string, name: string) => {
    const [event, setSaveDialogOptions] = [{ preventDefault: vi.fn() }, vi.fn()];
    pages.emit('will-download', event, {
      getURL: () => url,
      getFilename: () => name,
      setSaveDialogOptions,
    });
    return [event.preventDefault.mock.calls.length, setSaveDialogOptions.mock.calls.length];
  };
  expect(download('blob:waybill://desk/1', 'approval.json')).toEqual([0, 1]);
  expect(download('blob:waybill://desk/1', 'case.html')).toEqual([0, 1]);
  expect(download('blob:waybill://desk/1', 'approval.json.exe')).toEqual([1, 0]);
  expect(download('blob:waybill://other/1', 'approval.json')).toEqual([1, 0]);

  const serve = (url: string): Response => handlerOf(electron.protocol.handle)({ url });
  const policy = serve('waybill://desk/').headers.get('content-security-policy');
  expect(policy).toMatch(/default-src 'none'.*connect-src 'none'/);
  expect(policy).not.toContain('unsafe');
  expect(serve('waybill://desk/').headers.get('content-security-policy')).not.toBe(policy);
  expect(serve('waybill://desk/../main/electron.js').status).toBe(404);
});

test('only an https link under a configured explorer opens, and never in a window of ours', async () => {
  desk.configure(({ chains }) =>
    Object.assign(chains.base, { explorer: 'https://scan.example/base' }),
  );
  const { electron, window } = await openApp(desk.folder);
  const [open] = window.webContents.setWindowOpenHandler.mock.lastCall;

  const links = [
    'http://scan.example/base/tx/1',
    'https://scan.example.evil.example/base/tx/1',
    'https://scan.example/base/../redirect',
    'https://scan.example/basement',
    'https://user@scan.example/base/tx/1',
    'file:///base/tx/1',
    'nonsense',
    'https://scan.example/base/tx/1',
  ];
  for (const url of links) expect(open({ url })).toEqual({ action: 'deny' });
  await expect.poll(() => electron.shell.openExternal.mock.calls).toEqual([[links.at(-1)]]);
});

test('the preload passes one port from our own page, and exposes nothing', async () => {
  const { window } = await openApp(desk.folder);
  // This one could not be handed on without an error.
  const ports = [{}];
  const { page, post, passed } = loadPreload(window, { origin: 'waybill://desk' });

  post({ ports, origin: 'https://example.com' });
  post({ ports, source: {} });
  post({ ports, data: 'other' });
  expect(passed).toEqual([]);

  // The main process ignores it in turn, since it is not from the window's main frame.
  post({ ports });
  post({ ports });
  expect(passed).toEqual([['waybill:connect', null, ports]]);
  expect(Object.keys(page)).toEqual(['addEventListener', 'removeEventListener']);
});

test('the menus open a file or a home and change the screen, and a file that is not text is refused', async () => {
  const { electron, window, api, menuItem } = await openApp(desk.folder);
  const commands = await commandsOf(api);
  const [sound, binary] = [join(desk.folder, 'may.csv'), join(desk.folder, 'may.xls')];
  writeFileSync(sound, 'recipient,amount');
  writeFileSync(binary, Buffer.from([0xd0, 0xcf, 0, 0]));

  for (const path of [binary, sound]) {
    electron.dialog.showOpenDialog.mockResolvedValue({ filePaths: [path] });
    await menuItem('Open Payout File…').click();
  }
  menuItem('Refunds').click();
  const screens = ['Approvals', 'Payees', 'Transfers', 'Automation', 'Books', 'Settings'];
  expect(screens.map((label) => menuItem(label).accelerator)).toEqual([
    undefined,
    ...['4', '5', '8', '9', ','].map((key) => `CmdOrCtrl+${key}`),
  ]);

  expect(electron.dialog.showMessageBox.mock.calls).toMatchObject([
    [{}, { detail: expect.stringContaining('is not text') }],
  ]);
  await expect
    .poll(() => commands)
    .toEqual([
      { name: 'open-file', file: { name: 'may.csv', text: 'recipient,amount', options: {} } },
      { name: 'show', place: { screen: 'refunds' } },
    ]);

  // The notices open from the menu, and from the page's link.
  menuItem('Third-Party Notices').click();
  const [open] = window.webContents.setWindowOpenHandler.mock.lastCall;
  open({ url: 'waybill://desk/third-party-notices.txt' });
  expect(electron.shell.openPath.mock.calls.map(([path]) => readFileSync(path, 'utf8'))).toEqual(
    Array(2).fill(expect.stringMatching(/^Third-party notices for waybill /)),
  );

  // Another home gets a process of its own, here a script, which Windows cannot run. A folder that
  // is no home is refused.
  if (process.platform === 'win32') return;
  const [program, other] = [join(desk.folder, 'waybill.AppImage'), desk.newHome().path];
  writeFileSync(program, '#!/bin/sh\ntouch "$WAYBILL_HOME/opened"', { mode: 0o700 });
  vi.stubEnv('APPIMAGE', program);
  onTestFinished(() => void vi.stubEnv('APPIMAGE', undefined));
  for (const path of [join(desk.folder, 'window'), other]) {
    electron.dialog.showOpenDialog.mockResolvedValue({ filePaths: [path] });
    await menuItem('Open Another Home…').click();
  }
  expect(electron.dialog.showMessageBox.mock.lastCall![1].detail).toMatch(/no config.json/);
  await expect.poll(() => existsSync(join(other, 'opened'))).toBe(true);
});

test('closing the window while sending asks first, and the next start finishes the payment', async () => {
  await desk.practice.client('base').setAutomine(false);
  const { electron, window, api } = await openApp(desk.folder);
  const { showMessageBox } = electron.dialog;
  const file = [row({ chain: 'base' })];
  const transfer = await publish(api, file);

  showMessageBox.mockResolvedValue({ response: 0 });
  expect(prevents(window, 'close')).toBe(true);
  await expect
    .poll(() => showMessageBox.mock.lastCall?.[1].message)
    .toBe('Waybill is still sending 1 transfer.');
  expect(await api.transfers.get(transfer)).toMatchObject({ id: transfer.id });

  showMessageBox.mockResolvedValue({ response: 1 });
  window.bounds = { x: 40, y: 30, width: 1500, height: 900 };
  electron.app.quit();
  await expect.poll(() => electron.app.hasQuit).toBe(true);
  expect(electron.dialog.showErrorBox).not.toHaveBeenCalled();

  await desk.practice.client('base').setAutomine(true);
  await desk.practice.client('base').mine({ blocks: 1 });
  const next = await openApp(desk.folder);
  expect(next.window.options).toMatchObject(window.bounds);
  await expect.poll(() => desk.received(file)).toEqual([usdc('100')]);
});

test('a stored key and passphrase outlast a restart, and a locked key is named until then', async () => {
  const [name, passphrase] = ['WAYBILL_ECO_API_KEY', 'a remembered passphrase'] as const;
  const wallet = { address: desk.account, privateKey: practiceKey(desk.role) };
  const keystore = await encryptKeystoreJson(wallet, passphrase, { scrypt: { N: 1024 } });
  writeFileSync(join(desk.folder, 'key.json'), keystore);
  desk.configure(({ accounts }) => {
    accounts[desk.role].signer = { kind: 'keystore', file: 'key.json' };
  });
  const service = await desk.proxyService('eco');
  vi.stubEnv(name, 'from-the-environment');
  onTestFinished(() => void vi.unstubAllEnvs());

  let app = await openApp(desk.folder);
  const place = async () => (await app.api.secrets.list()).secrets[0]!.place;
  async function restart(prepare?: (electron: Electron) => void): Promise<void> {
    app.electron.dialog.showMessageBox.mockResolvedValue({ response: 1 });
    app.electron.app.quit();
    await expect.poll(() => app.electron.app.hasQuit).toBe(true);
    app = await openApp(desk.folder, prepare);
  }

  const file = [row({ chain: 'base' }), row()];
  await publish(app.api, [file[0]!]);
  for await (const event of await app.api.events()) {
    if (event.kind !== 'trouble' || event.locked.length === 0) continue;
    expect(event).toEqual({ kind: 'trouble', messages: [], locked: [desk.role] });
    break;
  }
  await expect(app.api.keys.test({ name: desk.role })).rejects.toMatchObject({
    data: { locked: desk.role },
  });

  expect(await place()).toBe('environment');
  await app.api.secrets.set({ name, secret: 'from-the-store' });
  await app.api.keys.unlock({ name: desk.role, passphrase, remember: true });

  await restart();
  await publish(app.api, [file[1]!]);
  await expect.poll(() => desk.received(file)).toEqual([usdc('100'), usdc('100')]);
  expect([await place(), service.heads[0]!.headers['x-api-key']]).toEqual([
    'store',
    'from-the-store',
  ]);
  await app.api.keys.forgetPassphrase({ name: desk.role });
  expect(await app.api.keys.list()).toMatchObject([{ locked: true, remembered: false }]);

  await restart(({ safeStorage }) => safeStorage.decryptStringAsync.mockRejectedValue(new Error()));
  expect(await place()).toBe('unreadable');
  await app.api.secrets.forget({ name });
  expect(await place()).toBe('environment');
  expect(readFileSync(join(desk.folder, 'secrets.json'), 'utf8')).toBe('{}');
});

test.runIf(process.platform === 'linux')('nothing is stored without a keyring', async () => {
  const {
    electron: { safeStorage },
    api,
  } = await openApp(desk.folder);
  const set = () => api.secrets.set({ name: 'WAYBILL_PKCS11_PIN', secret: '1234' });

  safeStorage.encryptStringAsync.mockResolvedValueOnce(Buffer.from('v10 under the built-in key'));
  await expect(set()).rejects.toThrow(/no keyring/);
  safeStorage.isAsyncEncryptionAvailable.mockResolvedValueOnce(false);
  await expect(set()).rejects.toThrow(/is locked/);
  safeStorage.getSelectedStorageBackend.mockReturnValue('basic_text');
  await expect(set()).rejects.toThrow(/basic_text/);

  expect((await api.secrets.list()).refusal).toMatch(/basic_text/);
  expect(existsSync(join(desk.folder, 'secrets.json'))).toBe(false);
});

test.each(['ready-to-show', 'did-finish-load'])(
  'the window shows once, on %s alone',
  async (event) => {
    const { window } = await openApp(desk.folder);
    const fire = (name: string) =>
      (name === 'ready-to-show' ? window : window.webContents).emit(name);
    expect(window.show).not.toHaveBeenCalled();

    fire(event);
    expect(window.show).toHaveBeenCalledOnce();

    for (const name of ['ready-to-show', 'did-finish-load']) fire(name);
    expect(window.show).toHaveBeenCalledOnce();
  },
);

test('an AppImage that is started without the sandbox opens nothing, and names the .deb', async () => {
  vi.stubEnv('APPIMAGE', 'Waybill.AppImage');
  process.argv.push('--no-sandbox');
  onTestFinished(() => {
    process.argv.pop();
    vi.unstubAllEnvs();
  });
  const { dialog, app, made } = await runMain(desk.folder);

  await expect.poll(() => app.exit.mock.calls).toEqual([[1]]);
  expect(dialog.showErrorBox.mock.lastCall![1]).toContain('Install the .deb');
  expect(made).toMatchObject({ windows: [], children: [] });
});

test('a second instance leaves without opening anything', async () => {
  const electron = await runMain(desk.folder, ({ app }) =>
    app.requestSingleInstanceLock.mockReturnValue(false),
  );

  expect(electron.app.hasQuit).toBe(true);
  expect(electron.made).toMatchObject({ windows: [], children: [] });
});

test('a home that cannot be opened says why', async () => {
  desk.configure((config) => Object.assign(config, { network: 'moon' }));
  const { dialog, app } = await runMain(desk.folder);

  await expect.poll(() => app.exit.mock.calls).toEqual([[1]]);
  expect(dialog.showErrorBox.mock.calls).toMatchObject([
    [expect.any(String), expect.stringContaining('config.json is not valid')],
  ]);
});

test('a new home gets its practice network, which stops with the app, unasked', async () => {
  const home = mkdtempSync(join(tmpdir(), 'waybill-'));
  const controls = createPracticeControls(home);
  onTestFinished(async () => {
    await controls.down();
    rmSync(home, { recursive: true });
  });
  const { electron, api } = await openApp(home);

  const transfer = await publish(api, [row()]);
  await expect.poll(async () => (await api.transfers.get(transfer)).status).toBe('delivered');

  electron.app.quit();
  await expect.poll(() => electron.app.hasQuit).toBe(true);
  expect(electron.dialog.showMessageBox).not.toHaveBeenCalled();
  expect(await controls.status()).toEqual({ running: false });
});
