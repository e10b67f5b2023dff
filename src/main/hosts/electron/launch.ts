import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { finished } from 'node:stream/promises';
import { promisify } from 'node:util';
import { messageOf } from '../../../shared/errors.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { builtFile } from '../pages.ts';

const DOWNLOAD_PATIENCE_MS = 300_000;

/** A window that dies sooner than this never really opened: a library or the sandbox is missing. */
const START_MS = 10_000;
const LAST_WORDS_MS = 1_000;

/** What Chromium prints before it aborts, as on Ubuntu 24.04 (Electron's issue 42510). */
const NO_SANDBOX = /SUID sandbox helper|No usable sandbox/;

/** Runs the desk in its window until that is closed. Where it cannot, it gives the reason. */
export async function runWindow(home: string, signal: AbortSignal): Promise<string | null> {
  const { DISPLAY, WAYLAND_DISPLAY, ELECTRON_RUN_AS_NODE: _, ...others } = process.env;
  if (process.platform === 'linux' && !DISPLAY && !WAYLAND_DISPLAY) return 'there is no display';

  const binary = await findElectron(signal);
  if ('error' in binary) return binary.error;

  const startedAt = Date.now();
  const env = { ...others, DISPLAY, WAYLAND_DISPLAY, WAYBILL_HOME: home };

  try {
    const project = resolve(dirname(builtFile('main/electron.js')), '../..');
    const child = spawn(binary.value, [project], {
      env,
      stdio: ['inherit', 'inherit', 'pipe'],
      signal,
    });
    let said = '';
    child.stderr.on('data', (chunk: Buffer) => {
      process.stderr.write(chunk);
      if (Date.now() < startedAt + START_MS) said += chunk;
    });

    const [code] = await once(child, 'exit');
    // Its last output may still be in the pipe, which a process that it started may hold open.
    await finished(child.stderr, { signal: AbortSignal.timeout(LAST_WORDS_MS) }).catch(() => {});
    child.stderr.destroy();

    if (code === 0 || Date.now() >= startedAt + START_MS) return null;
    return NO_SANDBOX.test(said) ? sandboxAdvice(binary.value) : 'Electron stopped as it started';
  } catch (error) {
    return signal.aborted ? null : `Electron could not be run (${messageOf(error)})`;
  }
}

function sandboxAdvice(binary: string): string {
  const helper = join(dirname(binary), 'chrome-sandbox');
  return `this system does not let Electron use its sandbox. For a window, install Waybill's .deb, or give ${helper} to root with mode 4755`;
}

/** Electron's package downloads its binary when first loaded, so that is done in another process. */
async function findElectron(signal: AbortSignal): Promise<Parsed<string>> {
  const missing = { error: "Electron's binary is not installed, and could not be downloaded" };

  try {
    const electron = createRequire(import.meta.url).resolve('electron');
    const { stdout } = await promisify(execFile)(
      process.execPath,
      ['--print', 'require(process.argv[1])', electron],
      { timeout: DOWNLOAD_PATIENCE_MS, signal },
    );

    const path = stdout.trim().split('\n').at(-1) ?? '';
    return existsSync(path) ? { value: path } : missing;
  } catch {
    return missing;
  }
}
