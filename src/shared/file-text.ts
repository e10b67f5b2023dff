import { RefusedError } from './errors.ts';
import { quoted } from './parsed.ts';

export const LARGEST_FILE_BYTES = 50 * 1024 * 1024;

/** What Windows saves "CSV" in, across the Americas and western Europe. */
export const USUAL_CODE_PAGE = 'windows-1252';

/** A file's text. Only bytes that are neither UTF-8 nor UTF-16 are read in `codePage`, where one is given. */
export function decodeFile(name: string, bytes: Uint8Array, codePage?: string): string {
  const text =
    decodeUnicode(name, bytes) ?? (codePage === undefined ? null : decodeAs(codePage, bytes));

  // biome-ignore lint/suspicious/noControlCharactersInRegex: these mark a binary file
  if (text === null || /[\0-\x08\x0e-\x19]/.test(text)) {
    throw new RefusedError(
      `${name} is not ${codePage ? '' : 'UTF-8 '}text. Save it as "CSV UTF-8" or as JSON.`,
    );
  }
  return text;
}

/** Null where the bytes are not Unicode. */
export function decodeUnicode(name: string, bytes: Uint8Array): string | null {
  refuseIfTooLarge(name, bytes.length);

  // Without a byte order mark, UTF-16 shows as a zero byte beside each of the first letters.
  const [first, second, third, fourth] = bytes;
  const little = (first === 0xff && second === 0xfe) || (second === 0 && fourth === 0);
  const big = (first === 0xfe && second === 0xff) || (first === 0 && third === 0);
  return decodeAs(little ? 'utf-16le' : big ? 'utf-16be' : 'utf-8', bytes);
}

export function refuseIfTooLarge(name: string, bytes: number): void {
  if (bytes > LARGEST_FILE_BYTES) {
    throw new RefusedError(`${name} is larger than 50 MB. Split it into several files.`);
  }
}

function decodeAs(encoding: string, bytes: Uint8Array): string | null {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    if (!(error instanceof RangeError)) return null;
    throw new RefusedError(
      `${quoted(encoding)} is not an encoding. Give one such as windows-1251.`,
    );
  }
}
