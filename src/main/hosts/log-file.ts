// Several processes share one home, so the file is reopened for each line. Logging libraries keep
// it open.

import { appendFileSync, existsSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { type Log, redacted } from '../../shared/log.ts';
import { visibleJson } from '../../shared/parsed.ts';

const LARGEST_BYTES = 2 * 1024 * 1024;
const FILES_KEPT = 5;
const LONGEST_TEXT = 4_000;

/** Anything shorter would blank out ordinary words and numbers. */
const SHORTEST_SECRET = 4;

/** JSON lines in the home's `logs`. It never throws: a full disk must not hide the error being logged. */
export function createLog(folder: string, secrets: () => readonly (string | undefined)[]): Log {
  const logs = join(folder, 'logs');
  const pathOf = (age: number): string => join(logs, `waybill${age > 0 ? `.${age}` : ''}.jsonl`);

  function rotate(): void {
    for (let age = FILES_KEPT - 1; age > 0; age--) {
      if (existsSync(pathOf(age - 1))) renameSync(pathOf(age - 1), pathOf(age));
    }
  }

  return (level, event, facts) => {
    try {
      const line = JSON.stringify(
        { at: new Date().toISOString(), level, pid: process.pid, event, ...facts },
        (key, value: unknown) =>
          typeof value === 'string' && key !== 'at' ? scrubbed(value, secrets()) : value,
      );

      // A home that was only asked for its help, or could not be made, gets no log.
      if (!existsSync(logs)) mkdirSync(logs, { mode: 0o700 });
      if ((statSync(pathOf(0), { throwIfNoEntry: false })?.size ?? 0) >= LARGEST_BYTES) rotate();
      appendFileSync(pathOf(0), `${visibleJson(line)}\n`, { mode: 0o600 });
    } catch {
      // A log that cannot be written must not stop the work that it describes.
    }
  };
}

/** A safety net, since no message should hold a secret. */
function scrubbed(text: string, secrets: readonly (string | undefined)[]): string {
  const blanked = secrets.reduce<string>(
    (rest, secret) =>
      secret && secret.length >= SHORTEST_SECRET ? rest.replaceAll(secret, '…') : rest,
    text,
  );
  return redacted(blanked.slice(0, LONGEST_TEXT));
}
