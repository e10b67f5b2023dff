// The tokens that `waybill login` saved, each under the origin of the server that gave it.
import { join } from 'node:path';
import { z } from 'zod';
import { RefusedError } from '../../../shared/errors.ts';
import { readIfPresent, writeAtomically } from '../../disk.ts';
import { fileIn } from '../home-folder.ts';

const FILE = 'logins.json';

export function readLogins(folder: string): Record<string, string> {
  const path = join(folder, FILE);
  try {
    return z.record(z.string(), z.string()).parse(JSON.parse(`${readIfPresent(path) ?? '{}'}`));
  } catch {
    throw new RefusedError(`${path} cannot be read. Delete it, and run \`waybill login\` again.`);
  }
}

/** With no token, it forgets the server's. */
export function saveLogin(folder: string, server: string, token: string | undefined): void {
  writeAtomically(fileIn(folder, FILE), JSON.stringify({ ...readLogins(folder), [server]: token }));
}
