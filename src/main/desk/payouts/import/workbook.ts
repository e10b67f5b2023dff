// Turns an xlsx sheet into text with one line a row, so that it is read and edited like any other file.
import { stringify } from 'csv-stringify/sync';
import { type Unzipped, unzipSync, zipSync } from 'fflate';
import readWorkbook from 'read-excel-file/universal';
import { zip } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { LARGEST_FILE_BYTES } from '../../../../shared/file-text.ts';
import { quoted } from '../../../../shared/parsed.ts';
import { type FileChoices, NO_CHOICES, type Opened } from '../../../../shared/reading.ts';
import { listed } from '../../../../shared/words.ts';
import { numberAsText } from './cell-text.ts';
import { looksLikeHeader } from './columns.ts';
import { prepareParts, type Tab } from './workbook-parts.ts';

type Sheet = Tab & { name: string; rows: string[][] };

const ROWS_ABOVE_HEADER = 50;

export async function openWorkbook(
  name: string,
  bytes: Uint8Array,
  wanted: string | undefined,
): Promise<Opened> {
  const sheets = await readSheets(name, bytes);
  const sheet = choose(name, sheets, wanted);
  if (sheet.error) throw new RefusedError(sheet.error);

  const others = sheets.filter((each) => each !== sheet).map((each) => quoted(each.name));
  const notes =
    others.length > 0 && wanted === undefined
      ? [`Only the sheet ${quoted(sheet.name)} was read, and not ${listed(others.slice(0, 5))}.`]
      : [];

  return { name, text: stringify(sheet.rows), options: { workbook: true, notes } };
}

export async function sheetChoices(name: string, bytes: Uint8Array): Promise<FileChoices> {
  const sheets = await readSheets(name, bytes);
  const [only, second] = likelyAmong(sheets);
  if (sheets.length === 1 && only) return NO_CHOICES;

  return {
    ...NO_CHOICES,
    sheets: sheets.map(({ name, hidden }) => ({ name, hidden })),
    likelySheet: only && !second ? only.name : null,
  };
}

async function readSheets(name: string, bytes: Uint8Array): Promise<Sheet[]> {
  const parts = unpack(name, bytes);
  const tabs = prepareParts(name, parts);

  // Packed again without compression, so that the reader sees no byte that was not counted.
  const read = await readWorkbook(zipSync(parts, { level: 0 }).buffer as ArrayBuffer, {
    parseNumber: numberAsText,
  }).catch(() => {
    throw notAWorkbook(name);
  });
  if (read.length !== tabs.length) throw notAWorkbook(name);

  return zip(read, tabs)
    .map(([{ sheet, data }, tab]) => ({
      ...tab,
      name: sheet,
      rows: data.map((row) => row.map(textOf)),
    }))
    .filter(({ rows }) => rows.length > 0);
}

function unpack(name: string, bytes: Uint8Array): Unzipped {
  let size = 0;

  try {
    return unzipSync(bytes, {
      filter({ name: path, originalSize, size: packed }) {
        if (!/\.(xml|rels)$/.test(path)) return false;

        size += Math.max(originalSize, packed);
        if (size <= LARGEST_FILE_BYTES) return true;
        throw new RefusedError(
          `${name} is larger than 50 MB once it is unpacked. Save it as CSV, or split it.`,
        );
      },
    });
  } catch (error) {
    throw error instanceof RefusedError ? error : notAWorkbook(name);
  }
}

function notAWorkbook(name: string): RefusedError {
  return new RefusedError(
    `${name} is not an xlsx workbook, or is damaged. Save it as .xlsx again, or as "CSV UTF-8".`,
  );
}

function choose(name: string, sheets: readonly Sheet[], wanted: string | undefined): Sheet {
  const names = listed(
    sheets.map((sheet) => quoted(sheet.name) + (sheet.hidden ? ' (hidden)' : '')),
  );
  const [only, second] =
    wanted !== undefined
      ? sheets.filter((sheet) => sheet.name.toLowerCase() === wanted.toLowerCase())
      : likelyAmong(sheets);

  if (only && !second) return only;
  if (sheets.length === 0) throw new RefusedError(`${name} is empty.`);
  throw new RefusedError(
    `${name} has the sheets ${names}. Save the one to pay by itself, or choose it (--sheet).`,
  );
}

function likelyAmong(sheets: readonly Sheet[]): Sheet[] {
  const shown = sheets.filter(({ hidden }) => !hidden);
  return shown.filter(
    ({ rows }) => shown.length === 1 || rows.slice(0, ROWS_ABOVE_HEADER).some(looksLikeHeader),
  );
}

function textOf(cell: unknown): string {
  if (cell instanceof Date) return cell.toISOString().replace('T00:00:00.000Z', '');
  return `${cell ?? ''}`.replace(/[\r\n]+/g, ' ');
}
