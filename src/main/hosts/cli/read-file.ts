import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { messageOf, RefusedError } from '../../../shared/errors.ts';
import { decodeFile, refuseIfTooLarge } from '../../../shared/file-text.ts';
import type { Opened, Reading } from '../../../shared/reading.ts';
import type { Opening } from '../../desk/payouts/import/open.ts';

export type FileFlags = Opening &
  Omit<Reading, 'columns' | 'rates'> & { column?: Reading['columns']; rate?: Reading['rates'] };

export function readFile(path: string): { name: string; text: string } {
  const name = basename(path);
  return { name, text: decodeFile(name, bytesOf(path)) };
}

/**
 * Reads a payout file of any format. Its `options` are the flags that parsing and planning take.
 */
export async function readPayouts(path: string, flags: FileFlags): Promise<Opened> {
  const { encoding, sheet, column: columns, rate: rates, ...options } = flags;
  const { openFile } = await import('../../desk/payouts/import/open.ts');
  const opened = await openFile(basename(path), bytesOf(path), { encoding, sheet });
  return { ...opened, options: { ...options, ...opened.options, columns, rates } };
}

function bytesOf(path: string): Uint8Array {
  try {
    refuseIfTooLarge(basename(path), statSync(path).size);
    return readFileSync(path);
  } catch (error) {
    if (error instanceof RefusedError) throw error;
    throw new RefusedError(`${path} cannot be read (${messageOf(error)}).`);
  }
}
