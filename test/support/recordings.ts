import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The folder of other people's recordings. Tests that need it are skipped without it. */
export const FIXTURES = process.env.WAYBILL_FIXTURES;

export function recorded(path: string): any {
  return JSON.parse(readFileSync(join(FIXTURES!, path), 'utf8'));
}
