// What an xlsx file's XML says and read-excel-file ignores: what is hidden, broken, or formatted.
import { strFromU8, strToU8, type Unzipped } from 'fflate';
import { RefusedError } from '../../../../shared/errors.ts';
import { quoted } from '../../../../shared/parsed.ts';
import { MOST_ROWS } from '../../../../shared/reading.ts';
import { writerOf } from './cell-text.ts';
import { escapeXml, rewriteXml, type Visitor, type XmlElement, XmlError } from './xml.ts';

/** `error` says why the sheet cannot be paid. It matters only if that sheet is chosen. */
export type Tab = { hidden: boolean; error: string | undefined };

type Book = { name: string; parts: Unzipped };

/** By the index of a cell's style: how to write a number whose format changes what it means. */
type Writers = ReturnType<typeof writerOf>[];

/** The percentages that a workbook need not spell out. */
const BUILT_IN: [string, string][] = [
  ['9', '0%'],
  ['10', '0.00%'],
];

/** The reader pads every row to the widest, so one far cell could fill the memory. */
const MOST_CELLS = 10_000_000;

/**
 * Checks each part that the reader will read, and rewrites it in `parts` so that it is read right.
 * Gives the sheets in the workbook's order, which is the reader's too.
 */
export function prepareParts(name: string, parts: Unzipped): Tab[] {
  const book = { name, parts };
  const relations = elementsOf(book, 'xl/_rels/workbook.xml.rels', 'Relationship').map(
    ({ attributes: { Id, Type = '', Target = '' } }) => ({
      id: Id,
      type: Type.split('/').at(-1),
      path: Target.startsWith('/') ? Target.slice(1) : `xl/${Target}`,
    }),
  );
  const pathOf = (wanted: string): string =>
    relations.findLast(({ type }) => type === wanted)?.path ?? `xl/${wanted}.xml`;
  const sheets = new Map(
    relations.filter(({ type }) => type === 'worksheet').map(({ id, path }) => [id, path]),
  );

  rewritePart(book, pathOf('sharedStrings'));
  const writers = writersIn(book, pathOf('styles'));

  return elementsOf(book, 'xl/workbook.xml', 'sheet').flatMap(({ attributes: { id, state } }) => {
    const path = sheets.get(id);
    if (!path) return [];
    return { hidden: /hidden/i.test(state ?? ''), error: prepareSheet(book, path, writers) };
  });
}

/** A missing part is left to the reader, which refuses a workbook that needs it. */
function rewritePart({ name, parts }: Book, path: string, visit?: Visitor): void {
  const bytes = parts[path];
  if (!bytes) return;

  try {
    const xml = strFromU8(bytes);
    const rewritten = rewriteXml(xml, visit);
    if (rewritten !== xml) parts[path] = strToU8(rewritten);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    throw new RefusedError(
      `${name} is damaged: its part ${quoted(path)} ${error.message}. Save it as .xlsx again, or as "CSV UTF-8".`,
    );
  }
}

function elementsOf(book: Book, path: string, ...names: string[]): XmlElement[] {
  const found: XmlElement[] = [];
  rewritePart(book, path, (element) => {
    if (names.includes(element.name)) found.push(element);
    return undefined;
  });
  return found;
}

function writersIn(book: Book, path: string): Writers {
  const elements = elementsOf(book, path, 'numFmt', 'xf');
  const within = (list: string): XmlElement['attributes'][] =>
    elements.filter(({ parent }) => parent?.name === list).map(({ attributes }) => attributes);

  const codes = new Map<string | undefined, string | undefined>([
    ...BUILT_IN,
    ...within('numFmts').map(({ numFmtId, formatCode }) => [numFmtId, formatCode] as const),
  ]);
  return within('cellXfs').map(({ numFmtId }) =>
    writerOf(codes.get(numFmtId)?.slice(0, 255) ?? ''),
  );
}

/**
 * Turns formatted numbers into text, and refuses a sheet that is too large. Gives the first thing
 * that the reader would take for an empty cell, or for a row like any other.
 */
function prepareSheet(book: Book, path: string, writers: Writers): string | undefined {
  let [rows, columns] = [0, 0];
  let [stored, hasFormula] = ['', false];
  let hiddenRow: string | undefined;
  let badCell: string | undefined;

  function visitCell({ r = '', s = '0', t = 'n' }: XmlElement['attributes']): string | undefined {
    const digitsAt = r.search(/\d/);
    rows = Math.max(rows, Number(r.slice(digitsAt)) || 0);
    columns = Math.max(columns, columnOf(r.slice(0, digitsAt)));

    if (t === 'e')
      badCell ??= `Cell ${r} of ${book.name} holds an error, such as #N/A. Put it right.`;
    if (hasFormula && !stored && t !== 'str')
      badCell ??= `Cell ${r} of ${book.name} holds a formula that was never worked out. Open the file in a spreadsheet, and save it.`;

    const text = t === 'n' && stored ? writers[Number(s)]?.(stored) : undefined;
    [stored, hasFormula] = ['', false];
    return text && `<c r="${escapeXml(r)}" t="str"><v>${escapeXml(text)}</v></c>`;
  }

  rewritePart(book, path, ({ name, parent, attributes, text, isSelfClosing }) => {
    if (name === 'c' && !isSelfClosing) return visitCell(attributes);

    if (name === 'v' && parent?.name === 'c') stored = text;
    if (name === 'f' && parent?.name === 'c') hasFormula = true;
    if (name === 'row') {
      rows = Math.max(rows, Number(attributes.r) || 0);
      if (!isSelfClosing && ['1', 'true'].includes(attributes.hidden?.trim() ?? ''))
        hiddenRow ??= `Row ${attributes.r} of ${book.name} is hidden or filtered out, and would be paid too. Show it, or delete it.`;
    }
    return undefined;
  });

  if (rows > 11 * MOST_ROWS || rows * columns > MOST_CELLS) {
    throw new RefusedError(
      `${book.name} has cells as far as row ${rows} and column ${columns}, which is too many. Delete the rest, or split it.`,
    );
  }
  return hiddenRow ?? badCell;
}

/** A is 1, and AA is 27. */
function columnOf(letters: string): number {
  return [...letters].reduce((index, letter) => 26 * index + letter.charCodeAt(0) - 64, 0);
}
