// Runs the built command line, as a person or a script would.
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { databases } from './postgres.ts';

const LAUNCHER = fileURLToPath(new URL('../../bin/waybill.js', import.meta.url));

export type Ran = { status: number | null; stdout: string; stderr: string; json: any };

export function startCli(
  home: string,
  args: string[],
  env: NodeJS.ProcessEnv = {},
): ChildProcessWithoutNullStreams {
  return spawn(process.execPath, [LAUNCHER, ...args], {
    env: { ...process.env, WAYBILL_HOME: home, WAYBILL_DATABASE_URL: databases.get(home), ...env },
  });
}

export async function finished(child: ChildProcessWithoutNullStreams): Promise<Ran> {
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'exit'),
  ]);

  return {
    status,
    stdout,
    stderr,
    get json() {
      return JSON.parse(stdout);
    },
  };
}

export function runCli(home: string, ...args: string[]): Promise<Ran> {
  return finished(startCli(home, args));
}

/** The status and signal of a command that was sent SIGTERM. On Windows, that kills it outright. */
export const AFTER_SIGTERM = process.platform === 'win32' ? [null, 'SIGTERM'] : [0, null];
