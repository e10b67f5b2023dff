import { app, BrowserWindow, type MessagePortMain } from 'electron';
import { builtFile } from '../pages.ts';
import { lastPlacement, rememberPlacement } from './bounds.ts';
import { CONNECT, DESK_ORIGIN, DESK_URL } from './channel.ts';

/** The only way that a window is made. It takes no options, so no caller can loosen it. */
export function createWindow(serve: (port: MessagePortMain) => void): BrowserWindow {
  const { maximized, ...bounds } = lastPlacement();

  const window = new BrowserWindow({
    ...bounds,
    title: 'Waybill',
    minWidth: 1024,
    minHeight: 640,
    show: false,
    webPreferences: {
      preload: builtFile('preload/preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      webviewTag: false,
      spellcheck: false,
      devTools: !app.isPackaged,
    },
  });
  const { webContents } = window;

  webContents.ipc.on(CONNECT, ({ senderFrame, ports: [port] }) => {
    const ours = senderFrame === webContents.mainFrame && senderFrame.origin === DESK_ORIGIN;
    if (port && ours) serve(port);
  });

  // The page holds nothing that the journal lacks, so one that has crashed is simply loaded again.
  webContents.on('render-process-gone', (_event, { reason }) => {
    if (reason === 'crashed' || reason === 'oom') webContents.reload();
  });

  // On Wayland `ready-to-show` may never fire (Electron's issue 48859), so the first of two will do.
  function reveal(): void {
    window.off('ready-to-show', reveal);
    webContents.off('did-finish-load', reveal);
    if (maximized) window.maximize();
    window.show();
  }
  window.on('ready-to-show', reveal);
  webContents.on('did-finish-load', reveal);
  window.on('close', () => rememberPlacement(window));

  window.loadURL(DESK_URL).catch(console.error);
  return window;
}

export function bringForward(window: BrowserWindow): void {
  if (window.isMinimized()) window.restore();
  window.focus();
}
