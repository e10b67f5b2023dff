// Stands in for the `electron` module. Its processes and MessagePorts are real; its windows are not.

import { fork } from 'node:child_process';
import { createCipheriv } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { pathToFileURL } from 'node:url';
import { MessageChannel, Worker } from 'node:worker_threads';
import type { SafeStorage } from 'electron';
import { vi } from 'vitest';

const PARENT_PORT = new URL('./parent-port.js', import.meta.url);

/** Emits an event that a listener can prevent, and says whether one did. */
export function prevents(emitter: EventEmitter, name: string, details = {}): boolean {
  let prevented = false;
  emitter.emit(name, { ...details, preventDefault: () => (prevented = true) });
  return prevented;
}

export type Electron = ReturnType<typeof createElectron>;

export function createElectron() {
  const paths = new Map<string, string>();
  const windows: any[] = [];
  const notifications: any[] = [];
  const children: any[] = [];

  const app: any = Object.assign(new EventEmitter(), {
    isPackaged: true,
    hasQuit: false,
    setPath: (name: string, path: string) => paths.set(name, path),
    getPath: (name: string) => paths.get(name),
    requestSingleInstanceLock: vi.fn(() => true),
    setAppUserModelId() {},
    enableSandbox: vi.fn(),
    whenReady: async () => {},
    exit: vi.fn(),
    quit() {
      app.hasQuit =
        !prevents(app, 'before-quit') && !windows.some((each) => prevents(each, 'close'));
    },
  });

  class BrowserWindow extends EventEmitter {
    focused = true;
    bounds: object;
    webContents = Object.assign(new EventEmitter(), {
      ipc: new EventEmitter(),
      mainFrame: { origin: '' },
      setWindowOpenHandler: vi.fn(),
    });

    constructor(readonly options: any) {
      super();
      this.bounds = { x: 0, y: 0, width: options.width, height: options.height };
      windows.push(this);
      app.emit('web-contents-created', {}, this.webContents);
    }

    async loadURL(url: string) {
      this.webContents.mainFrame.origin = url.replace(/\/$/, '');
    }
    getNormalBounds = () => this.bounds;
    isFocused = () => this.focused;
    isMaximized = () => false;
    isMinimized = () => false;
    focus = () => (this.focused = true);
    title = '';
    setTitle = (title: string) => (this.title = title);
    show = vi.fn();
    hide() {}
  }

  class Notification extends EventEmitter {
    static isSupported = () => true;
    constructor(readonly options: object) {
      super();
    }
    show = () => notifications.push(this);
  }

  function forkUtility(path: string, args: string[]) {
    const child = path.endsWith('practice.js') ? asProcess(path, args) : asThread(path, args);
    children.push(child);
    return child;
  }

  return {
    app,
    BrowserWindow,
    Notification,
    MessageChannelMain: MessageChannel,
    utilityProcess: { fork: forkUtility },
    protocol: { registerSchemesAsPrivileged: vi.fn(), handle: vi.fn() },
    session: {
      defaultSession: Object.assign(new EventEmitter(), {
        setPermissionRequestHandler: vi.fn(),
        setPermissionCheckHandler: vi.fn(),
        setDevicePermissionHandler: vi.fn(),
        setSpellCheckerEnabled: vi.fn(),
        webRequest: { onBeforeRequest: vi.fn() },
      }),
    },
    screen: { getDisplayMatching: () => ({ workArea: { x: 0, y: 0, width: 1920, height: 1080 } }) },
    shell: { openExternal: vi.fn(), openPath: vi.fn() },
    dialog: { showErrorBox: vi.fn(), showMessageBox: vi.fn(), showOpenDialog: vi.fn() },
    safeStorage: createSafeStorage(),
    Menu: { buildFromTemplate: (template: object) => template, setApplicationMenu: vi.fn() },
    made: { windows, notifications, children },
  };
}

/** Its key is the same in each run of the app, as a keychain's is. `v11` marks a keyring's work. */
function createSafeStorage() {
  const cipher = (data: Buffer) =>
    createCipheriv('aes-128-ctr', Buffer.alloc(16, 1), Buffer.alloc(16)).update(data);

  return {
    getSelectedStorageBackend: vi.fn<SafeStorage['getSelectedStorageBackend']>(() => 'kwallet6'),
    isAsyncEncryptionAvailable: vi.fn(async () => true),
    encryptStringAsync: vi.fn(async (text: string) =>
      Buffer.concat([Buffer.from('v11'), cipher(Buffer.from(text))]),
    ),
    decryptStringAsync: vi.fn(async (sealed: Buffer) => ({
      result: `${cipher(sealed.subarray(3))}`,
      shouldReEncrypt: false,
    })),
  } satisfies Partial<SafeStorage>;
}

/** Node can hand a MessagePort to a thread, but not to a process. */
function asThread(path: string, argv: string[]) {
  const worker = new Worker(pathToFileURL(path), {
    argv,
    execArgv: ['--import', PARENT_PORT.href],
  });
  const post = worker.postMessage.bind(worker);

  return Object.assign(worker, {
    postMessage: (data: unknown, ports: any[] = []) => post({ data, ports }, ports),
    kill: () => worker.terminate(),
  });
}

function asProcess(path: string, args: string[]) {
  return fork(path, args, {
    execArgv: ['--import', PARENT_PORT.href],
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });
}
