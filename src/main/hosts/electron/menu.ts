import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import {
  app,
  type BrowserWindow,
  dialog,
  Menu,
  type MenuItemConstructorOptions,
  shell,
} from 'electron';
import { SCREEN_NAMES, type ScreenName } from '../../../shared/desk-event.ts';
import { messageOf } from '../../../shared/errors.ts';
import { refuseIfTooLarge } from '../../../shared/file-text.ts';
import { hasChoices } from '../../../shared/reading.ts';
import { capitalised } from '../../../shared/words.ts';
import { choicesIn, openFile } from '../../desk/payouts/import/open.ts';
import type { DeskLink } from './desk-link.ts';
import type { Desks } from './desks.ts';
import { chooseHome } from './other-home.ts';
import { openThirdPartyNotices } from './third-party-notices.ts';

/** The keys count down the sidebar, which lists Approvals only in some homes. `0` resets the zoom. */
const NUMBERED: ScreenName[] = SCREEN_NAMES.filter((screen) => screen !== 'approvals').slice(0, 9);

function shortcutOf(screen: ScreenName): { accelerator?: string } {
  if (screen === 'settings') return { accelerator: 'CmdOrCtrl+,' };
  const index = NUMBERED.indexOf(screen);
  return index < 0 ? {} : { accelerator: `CmdOrCtrl+${index + 1}` };
}

export function installMenu(window: BrowserWindow, desks: Desks, home: string): void {
  const desk = desks.shown();
  const mac = process.platform === 'darwin';
  const only = (when: boolean, item: MenuItemConstructorOptions): MenuItemConstructorOptions[] =>
    when ? [item] : [];

  const screens = SCREEN_NAMES.map((screen) => ({
    label: capitalised(screen),
    ...shortcutOf(screen),
    click: () => desk.command({ name: 'show', place: { screen } }),
  }));

  const menu = Menu.buildFromTemplate([
    ...only(mac, { role: 'appMenu' }),
    {
      label: 'File',
      submenu: [
        {
          label: 'Open Payout File…',
          accelerator: 'CmdOrCtrl+O',
          click: () => chooseFile(window, desk),
        },
        { label: 'Open Another Home…', click: () => chooseHome(window, home) },
        { label: 'Show Home Folder', click: () => shell.openPath(home) },
        { type: 'separator' },
        { role: mac ? 'close' : 'quit' },
      ],
    },
    { role: 'editMenu' },
    {
      label: 'View',
      submenu: [
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'togglefullscreen' },
        ...only(!app.isPackaged, { role: 'toggleDevTools' }),
      ],
    },
    {
      label: 'Go',
      submenu: [
        // The page handles this key itself, as it must in a browser.
        {
          label: 'Search…',
          accelerator: 'CmdOrCtrl+K',
          registerAccelerator: false,
          click: () => desk.command({ name: 'search' }),
        },
        { type: 'separator' },
        ...screens,
      ],
    },
    { label: 'Team', submenu: teamItems(desks) },
    { role: 'windowMenu' },
    { role: 'help', submenu: [{ label: 'Third-Party Notices', click: openThirdPartyNotices }] },
  ]);
  Menu.setApplicationMenu(menu);
}

function teamItems(desks: Desks): MenuItemConstructorOptions[] {
  const team = desks.team();
  const connect = {
    label: 'Connect to a Team…',
    click: () => desks.shown().command({ name: 'connect-team' }),
  };
  if (!team) return [connect];

  const { server, isShown } = team;
  return [
    isShown
      ? { label: 'Show This Computer’s Desk', click: desks.showLocal }
      : { label: `Show the Team at ${new URL(server).host}`, click: () => desks.connect(server) },
    { type: 'separator' },
    connect,
    { label: 'Sign In Again…', click: () => desks.connect(server, 'anew') },
    { label: 'Sign Out', click: desks.signOut },
  ];
}

/** The page gets the file's contents, and never its path. */
async function chooseFile(window: BrowserWindow, desk: DeskLink): Promise<void> {
  const {
    filePaths: [path],
  } = await dialog.showOpenDialog(window, {
    properties: ['openFile'],
    filters: [
      { name: 'Payout files', extensions: ['csv', 'tsv', 'txt', 'json', 'xlsx'] },
      { name: 'All files', extensions: ['*'] },
    ],
  });
  if (!path) return;

  const name = basename(path);
  try {
    refuseIfTooLarge(name, (await stat(path)).size);
    const bytes = await readFile(path);
    const file = hasChoices(await choicesIn(name, bytes))
      ? { name, base64: bytes.toString('base64') }
      : await openFile(name, bytes);
    desk.command({ name: 'open-file', file });
  } catch (error) {
    await dialog.showMessageBox(window, {
      type: 'error',
      message: `${name} cannot be opened.`,
      detail: messageOf(error),
    });
  }
}
