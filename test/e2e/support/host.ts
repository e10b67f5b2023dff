import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { _electron, type BrowserContext, type Page } from '@playwright/test';

const PROJECT = fileURLToPath(new URL('../../..', import.meta.url));
const LAUNCHER = join(PROJECT, 'bin/waybill.js');

/** The built product, running on a home. */
export type Running = { page: Page; stop(): Promise<void> };

/** All that the specs know of how the desk is opened. `prepare` sees the page before it loads. */
export type Host = (home: string, prepare?: (page: Page) => void) => Promise<Running>;

export function browserHost(context: BrowserContext, launcher = LAUNCHER): Host {
  return async (home, prepare) => {
    const server = await serveWith(launcher, home, ['serve']);
    const page = await context.newPage();
    prepare?.(page);

    async function stop(): Promise<void> {
      await page.close();
      await server.stop();
    }

    await page.goto(server.url).catch(async (error) => {
      await stop();
      throw error;
    });
    return { page, stop };
  };
}

/** The binary, if it has been downloaded. Loading Electron's package would try to download it. */
export function electronBinary(): string | null {
  const folder = join(PROJECT, 'node_modules/electron');
  const record = join(folder, 'path.txt');
  if (!existsSync(record)) return null;

  const binary = join(folder, 'dist', readFileSync(record, 'utf8'));
  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  const display = process.platform !== 'linux' || DISPLAY || WAYLAND_DISPLAY;
  return display && existsSync(binary) ? binary : null;
}

export function electronHost(executablePath: string): Host {
  return async (home, prepare) => {
    const env = { ...process.env, WAYBILL_HOME: home } as Record<string, string>;
    // Playwright would pass --no-sandbox on Linux, which crashes an app that enables the sandbox.
    const app = await _electron.launch({
      executablePath,
      args: [PROJECT],
      env,
      chromiumSandbox: true,
    });

    // The window has begun to load by the time that it is handed over, so it starts again.
    const page = await app.firstWindow();
    // A small screen would shrink the window.
    await page.setViewportSize({ width: 1280, height: 720 });
    prepare?.(page);
    await page.reload();

    async function stop(): Promise<void> {
      // Answers the question that is asked on quitting while anything is being sent.
      await app.evaluate(({ dialog }) => {
        dialog.showMessageBox = async () => ({ response: 1, checkboxChecked: false });
      });
      await app.close();
    }
    return { page, stop };
  };
}

export const serve = (home: string, ...command: string[]) => serveWith(LAUNCHER, home, command);

async function serveWith(
  launcher: string,
  home: string,
  command: string[],
): Promise<{ url: string; stop(): Promise<void> }> {
  const child = spawn(process.execPath, [launcher, ...command, '--json', '--home', home]);
  const exited = once(child, 'exit');

  let complaints = '';
  child.stderr.on('data', (chunk) => {
    complaints += chunk;
  });

  async function stop(): Promise<void> {
    child.kill();
    await exited;
  }

  for await (const line of createInterface(child.stdout))
    return { url: JSON.parse(line).url, stop };
  throw new Error(`waybill ${command[0]} ended without an address. ${complaints}`);
}
