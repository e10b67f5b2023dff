import { spawn } from 'node:child_process';
import { closeSync, mkdirSync, openSync, realpathSync, statSync, truncateSync } from 'node:fs';
import { createRequire } from 'node:module';
import { parse } from 'node:path';
import { UnavailableError } from '../../../shared/errors.ts';
import { withoutSecrets } from '../../../shared/secrets.ts';
import { practiceFile, practiceFolder } from '../folder.ts';
import { errorOf, type Fault } from './fault.ts';

/** With neither `running` nor `fault`, the process found that another one runs the network. */
export type Started = { running: boolean; fault?: Fault };

/** Starts a process that calls `runNetwork`. Null where that died before it could report. */
export type Starter = (paths: { home: string; log: string }) => Promise<Started | null>;

const MAX_LOG_BYTES = 1024 * 1024;

/** Resolves once this home's network answers. */
export async function launch(home: string, start: Starter): Promise<void> {
  mkdirSync(practiceFolder(home), { recursive: true, mode: 0o700 });
  const log = practiceFile(home, 'network.log');
  if ((statSync(log, { throwIfNoEntry: false })?.size ?? 0) > MAX_LOG_BYTES) truncateSync(log);

  const started = await start({ home: realpathSync(home), log });
  if (!started)
    throw new UnavailableError(`The practice network stopped as it started. See ${log}.`);
  if (started.fault) throw errorOf(started.fault);
}

/** In a process that outlives this one. */
export const startInBackground: Starter = async ({ home, log }) => {
  const entry = createRequire(import.meta.url).resolve('#out/main/practice.js');
  const output = openSync(log, 'a', 0o600);

  const child = spawn(process.execPath, [entry, home], {
    // Windows cannot delete a folder that is some process's working directory.
    cwd: parse(entry).root,
    detached: true,
    // It outlives the command, and has no use for what unlocks a key.
    env: withoutSecrets(process.env),
    stdio: ['ignore', output, output, 'ipc'],
    windowsHide: true,
  });
  closeSync(output);

  try {
    return await new Promise<Started | null>((resolve, reject) => {
      child.once('message', resolve);
      child.once('disconnect', () => resolve(null));
      child.once('error', reject);
    });
  } finally {
    if (child.connected) child.disconnect();
    child.unref();
  }
};
