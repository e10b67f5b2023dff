import { mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { messageOf, RefusedError } from '../../shared/errors.ts';

export function homeFolder(given?: string): string {
  return resolve(given || process.env.WAYBILL_HOME || join(homedir(), '.waybill'));
}

export function journalPath(folder: string): string {
  return fileIn(folder, 'journal.sqlite');
}

/** Apart from the journal, so that restoring a backup never brings back a user who was removed. */
export function teamPath(folder: string): string {
  return fileIn(folder, 'team.sqlite');
}

/** Makes the home, if it is new. */
export function fileIn(folder: string, name: string): string {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new RefusedError(`${folder} cannot be used as a home (${messageOf(error)}).`);
  }
  return join(folder, name);
}
