import { RefusedError } from '../../../../shared/errors.ts';
import {
  decodeFile,
  decodeUnicode,
  refuseIfTooLarge,
  USUAL_CODE_PAGE,
} from '../../../../shared/file-text.ts';
import { type FileChoices, NO_CHOICES, type Opened } from '../../../../shared/reading.ts';

export type Opening = { encoding?: string | undefined; sheet?: string | undefined };

const ZIP = '504b0304';
/** An .xls file, and an .xlsx file with a password too. */
const COMPOUND_FILE = 'd0cf11e0';

/** Detects the format from the file's bytes, not its name. */
export async function openFile(
  name: string,
  bytes: Uint8Array,
  { encoding, sheet }: Opening = {},
): Promise<Opened> {
  if (isWorkbook(name, bytes))
    return (await import('./workbook.ts')).openWorkbook(name, bytes, sheet);

  const text = decodeFile(name, bytes, encoding ?? USUAL_CODE_PAGE);
  if (encoding !== undefined || decodeUnicode(name, bytes) !== null)
    return { name, text, options: {} };

  const note = `The file is not UTF-8, so it was read as ${USUAL_CODE_PAGE}. If its letters look wrong, choose its encoding (--encoding), or save it as "CSV UTF-8".`;
  return { name, text, options: { notes: [note] } };
}

/** What to ask a person before opening it. */
export async function choicesIn(name: string, bytes: Uint8Array): Promise<FileChoices> {
  if (isWorkbook(name, bytes)) return (await import('./workbook.ts')).sheetChoices(name, bytes);

  // This refuses bytes that are not text, which no encoding would fix.
  decodeFile(name, bytes, USUAL_CODE_PAGE);
  return { ...NO_CHOICES, needsEncoding: decodeUnicode(name, bytes) === null };
}

function isWorkbook(name: string, bytes: Uint8Array): boolean {
  refuseIfTooLarge(name, bytes.length);

  const magic = Buffer.from(bytes.subarray(0, 4)).toString('hex');
  if (magic === COMPOUND_FILE) {
    throw new RefusedError(
      `${name} is an old .xls file, or has a password. Save it as .xlsx without one, or as "CSV UTF-8".`,
    );
  }
  return magic === ZIP;
}
