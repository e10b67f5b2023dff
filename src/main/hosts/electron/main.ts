import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { app, dialog } from 'electron';
import { appId } from '../../../../electron-builder.json';
import { messageOf } from '../../../shared/errors.ts';
import { homeFolder } from '../home-folder.ts';
import { openDesks } from './desks.ts';
import { lockDown, prepareLockdown } from './lockdown.ts';
import { installMenu } from './menu.ts';
import { guardQuitting } from './quitting.ts';
import { bringForward, createWindow } from './window.ts';

// Electron is not ready until this module has finished, so it cannot be awaited here.
start(homeFolder()).catch((error: unknown) => giveUp(messageOf(error)));

async function start(home: string): Promise<void> {
  // The lock goes by this folder, so there is one window for each home.
  const windowData = join(home, 'window');
  mkdirSync(windowData, { recursive: true, mode: 0o700 });
  app.setPath('userData', windowData);
  if (!app.requestSingleInstanceLock()) return app.quit();

  // An AppImage's launcher adds this flag where the system bars the sandbox, as Ubuntu 24.04 does.
  // Together with `enableSandbox` it crashes every page.
  if (process.env.APPIMAGE && process.argv.includes('--no-sandbox')) {
    await app.whenReady();
    throw new Error(
      "This system does not let an AppImage use Chromium's sandbox, and Waybill does not run without it. Install the .deb instead.",
    );
  }

  // Windows shows no notification without it.
  if (process.platform === 'win32') app.setAppUserModelId(appId);
  prepareLockdown();
  await app.whenReady();

  const desks = await openDesks(home, giveUp);
  lockDown(desks);

  const window = createWindow((port) => desks.shown().serve(port));
  app.on('second-instance', () => bringForward(window));
  desks.attach(window, () => installMenu(window, desks, home));
  guardQuitting(window, desks.local);
}

function giveUp(cause: string): void {
  dialog.showErrorBox(
    'Waybill cannot go on',
    `${cause}\n\nAll that was signed is in the journal, and goes on when Waybill is opened again.`,
  );
  app.exit(1);
}
