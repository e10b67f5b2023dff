import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { app, type BrowserWindow, dialog } from 'electron';
import { messageOf, RefusedError } from '../../../shared/errors.ts';

/** A process serves one home, so the other gets a Waybill of its own, and this one goes on. */
export async function chooseHome(window: BrowserWindow, current: string): Promise<void> {
  const {
    filePaths: [home],
  } = await dialog.showOpenDialog(window, {
    defaultPath: dirname(current),
    properties: ['openDirectory', 'showHiddenFiles'],
  });
  if (!home) return;

  try {
    // Any other folder would be made into a practice home.
    if (!existsSync(join(home, 'config.json'))) throw new RefusedError('It has no config.json.');

    // An AppImage's own files vanish with the process that mounted them.
    const program = process.env.APPIMAGE ?? process.execPath;
    const other = spawn(program, app.isPackaged ? [] : [app.getAppPath()], {
      env: { ...process.env, WAYBILL_HOME: home },
      detached: true,
      stdio: 'ignore',
    });
    other.unref();
    await once(other, 'spawn');
  } catch (error) {
    await dialog.showMessageBox(window, {
      type: 'error',
      message: `${home} cannot be opened as a home.`,
      detail: messageOf(error),
    });
  }
}
