import { appendFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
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

/** As `writeNewFile`, for more than a string can hold. The file gets its name once it is whole. */
export async function writeNewFileFrom(path: string, pieces: AsyncIterable<string>): Promise<void> {
  // A bad path is refused before the work, and again after it.
  writeNewFile(path, '');
  rmSync(path);

  const part = `${path}.${process.pid}.part`;
  writeNewFile(part, '');
  try {
    for await (const piece of pieces) writing(path, () => appendFileSync(part, piece));
    writeNewFile(path, '');
    writing(path, () => renameSync(part, path));
  } finally {
    rmSync(part, { force: true });
  }
}

function writing(path: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    throw new RefusedError(`${path} could not be written: ${messageOf(error)}`);
  }
}
