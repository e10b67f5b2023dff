import { rmSync, writeFileSync } from 'node:fs';
import { messageOf, RefusedError } from '../../../shared/errors.ts';

/** Writes all of a new file, or none of it. */
export function writeNewFile(path: string, text: string, mode?: number): void {
  try {
    writeFileSync(path, text, { flag: 'wx', mode });
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    // A full disk leaves part of the file, which could pass for all of it.
    if (syscall === 'write') rmSync(path);
    throw new RefusedError(
      code === 'EEXIST'
        ? `${path} exists already, and is not overwritten.`
        : `${path} could not be written: ${messageOf(error)}`,
    );
  }
}
