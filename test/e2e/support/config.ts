import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../../../src/main/disk.ts';
import type { Config } from '../../../src/shared/config.ts';

/** Edits a home's config.json, as a person would before opening the desk. */
export function editConfig(home: string, edit: (config: Config) => void): void {
  const path = join(home, 'config.json');
  const config = JSON.parse(readFileSync(path, 'utf8'));

  edit(config);
  // The desk may be reading it.
  writeAtomically(path, JSON.stringify(config, null, 2));
}
