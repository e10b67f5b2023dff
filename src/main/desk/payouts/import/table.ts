// A file with a header: which line that is, and which cell of each row is what.

import { must } from '../../../../shared/collections.ts';
import { containsAddress } from '../../../../shared/families/addresses.ts';
import { quoted } from '../../../../shared/parsed.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';
import { COLUMNS, type Layout, type Reading } from '../../../../shared/reading.ts';
import { counted } from '../../../../shared/words.ts';
import { readWritten } from '../../../../shared/written-amount.ts';
import type { NameFinder } from './assets-named.ts';
import {
  headerOf,
  lackedBy,
  looksLikeHeader,
  type Meaning,
  meaningOf,
  readHeader,
} from './columns.ts';
import { type Line, MOST_TITLE_LINES, splitCsv } from './csv.ts';
import { badFile, type Entry, refused, type Sheet, trimmed } from './sheet.ts';
import { statedBy } from './stated.ts';
import { tonkeeperColumns } from './tonkeeper.ts';

const SAMPLES = 3;

export function readTable(text: string, reading: Reading, findNames: NameFinder): Sheet {
  const { lines, delimiter, errors } = splitCsv(text);
  if (lines.length === 0) return refused(...errors);

  const at = headerAmong(lines.slice(0, MOST_TITLE_LINES));
  const body = lines.slice(at + 1);
  // A file with no header gets a blank one, so that a person can name its columns and lose no row.
  const byPlace = at < 0 ? tonkeeperColumns(body, reading, findNames) : null;
  const { line, fields } = lines[at] ?? {
    line: 1,
    fields: (byPlace?.order ?? must(body[0]).fields).map(() => ''),
  };
  const names = at < 0 ? fields : fields.slice(0, fields.findLastIndex(Boolean) + 1);

  const used = new Set<number>();
  for (const row of body)
    row.fields.forEach((field, index) => {
      if (field) used.add(index);
    });

  const header = readHeader(line, names, (index) => used.has(index), byPlace?.reading ?? reading);
  const titles = lines.slice(0, Math.max(at, 0)).map(aboveHeader);
  const warnings = [
    ...titles.filter(({ code }) => code === 'ignored'),
    ...header.warnings,
    ...(byPlace ? [byPlace.warning] : []),
  ];
  const layout = layoutOf(names, header.meanings, body);

  const missing = lackedBy(header.meanings).map((column) =>
    badFile(
      line,
      `There is no ${column} column. The header must name at least recipient, amount, token and chain.`,
      column,
    ),
  );
  const problems = [
    ...titles.filter(({ code }) => code !== 'ignored'),
    ...missing,
    ...header.errors,
  ];
  if (problems.length > 0) return { entries: [], errors: problems, warnings, layout };

  const shape = shapeOf(header.meanings, fields.length, body, delimiter, reading);
  const known = header.meanings.flatMap((meaning, index) => (meaning ? { meaning, index } : []));
  const said = known.map(({ meaning, index }) =>
    statedBy(names[index] ?? '', meaning, findNames, reading),
  );
  const stated = said.flatMap((each) => each.stated);
  const denomination = said.find((each) => each.denomination)?.denomination;

  const entries: Entry[] = [];
  for (const row of body) {
    const error = shape(row);
    if (error) {
      errors.push(badFile(row.line, error));
      continue;
    }

    const cells: Entry['cells'] = denomination ? { denomination } : {};
    for (const { meaning, index } of known)
      cells[meaning] = row.fields[index] || (cells[meaning] ?? '');
    const unknown = header.unknown.flatMap((index) => {
      const text = row.fields[index];
      return text ? { header: headerOf(names[index] ?? '', index), text } : [];
    });
    entries.push({ line: row.line, cells, stated, unknown });
  }

  // Spreadsheets split cells by semicolons or tabs where 12.500 means twelve and a half thousand.
  return {
    entries,
    errors,
    warnings,
    layout,
    headerLine: line,
    ...(delimiter === ',' && !reading.workbook && { point: 'likely' }),
  };
}

/**
 * The header is the first line that names a recipient and an amount. Failing that, it is the line
 * before the rows, for a person to map, or -1 if there is no such line.
 */
function headerAmong(lines: readonly Line[]): number {
  const sure = lines.findIndex(({ fields }) => looksLikeHeader(fields));
  if (sure >= 0) return sure;

  const [addressed = -1] = [hasAddress, hasAmount]
    .map((has) => lines.findIndex(has))
    .filter((index) => index >= 0);
  if (addressed >= 0) return lines.slice(0, addressed).findLastIndex((line) => !hasAmount(line));

  const known = lines.map(({ fields }) => fields.filter(meaningOf).length);
  return known.indexOf(Math.max(...known));
}

function hasAddress({ fields }: Line): boolean {
  return fields.some((field) => containsAddress(field));
}

function hasAmount({ fields }: Line): boolean {
  return fields.some((field) => readWritten(field) !== null && !/^[A-Za-z]/.test(field));
}

function aboveHeader(above: Line): Problem {
  const { line, fields } = above;

  return hasAddress(above) && hasAmount(above)
    ? badFile(
        line,
        'This looks like a transfer, but it is above the header. Move it below, or delete it.',
      )
    : rowProblem(
        { line },
        'ignored',
        `${quoted(fields.filter(Boolean).join(' '))} is above the header, and is ignored.`,
      );
}

function layoutOf(
  names: readonly string[],
  meanings: readonly (Meaning | undefined)[],
  body: readonly Line[],
): Layout {
  return names.slice(0, 100).map((name, index) => ({
    header: headerOf(name, index),
    column: COLUMNS.find((column) => column === meanings[index]) ?? null,
    samples: body.slice(0, SAMPLES).map(({ fields }) => fields[index]?.slice(0, 80) ?? ''),
  }));
}

/**
 * Finds rows whose cells have shifted, as an unquoted `1,000` causes. `width` counts the header's
 * empty cells too.
 */
function shapeOf(
  meanings: readonly (Meaning | undefined)[],
  width: number,
  body: readonly Line[],
  delimiter: string,
  { workbook }: Reading,
): (row: Line) => string | null {
  const amount = meanings.indexOf(meanings.includes('amount') ? 'amount' : 'invoice_amount');
  const narrowest = body.reduce((least, { fields }) => Math.min(least, fields.length), Infinity);
  const advice = `Is there a ${delimiter === ',' ? 'comma' : 'separator'} in an amount or a memo?`;

  return ({ fields, tall }) => {
    const next = fields[amount + 1] ?? '';
    const mayBeSplit =
      delimiter === ',' &&
      !workbook &&
      /^\D{0,4}(\d+|\d{1,3}(\.\d{3})+)$/.test(fields[amount] ?? '') &&
      /^\d+(\.\d+)?$/.test(next);

    // Trailing empty cells are harmless only if every row has them, and no amount can have been
    // split.
    const surplus =
      fields.slice(meanings.length).some(Boolean) ||
      (fields.length > width && (fields.length > narrowest || mayBeSplit));
    if (surplus)
      return `This row has ${counted(fields.length, 'cell')}, but the header has ${meanings.length}. ${advice}`;

    // If rows omit their last cells, a split amount does not make its row too wide.
    if (
      mayBeSplit &&
      (/^(000|\d{3}\.\d\d+)$/.test(next) ||
        (/^\d{1,3}$/.test(next) &&
          narrowest < fields.length &&
          !meanings[amount + 1]?.includes('chain')))
    ) {
      return `${quoted(`${fields[amount]},${next}`)} could be one amount or two cells. Put quote marks round an amount with a comma, or write ${fields[amount]}.00.`;
    }
    if (tall.some((cell) => holdsRows(cell, delimiter, meanings.length))) {
      return 'A cell here runs on over what look like further rows. Is a quote mark left open?';
    }
    return null;
  };
}

/** Two stray quote marks, such as ditto marks, make one cell of all the rows between them. */
function holdsRows(cell: string, delimiter: string, width: number): boolean {
  if (/\n[^\n]*(0x[0-9a-f]{40}|\b[\da-z]{34,44})\s*[,;\t]/i.test(cell)) return true;

  // Swallowed rows add a row's worth of cells and an amount. JSON actions can too, and are exempt.
  const fields = cell.split('\n').flatMap((line) => line.split(delimiter).map(trimmed));
  return (
    !/^\s*[[{]/.test(cell) &&
    fields.length > width &&
    fields.some((field) => readWritten(field) !== null)
  );
}
