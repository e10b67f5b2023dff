import { CsvError, parse } from 'csv-parse/sync';
import type { Problem } from '../../../../shared/problem.ts';
import { MOST_ROWS } from '../../../../shared/reading.ts';
import { meaningOf } from './columns.ts';
import { badFile, trimmed } from './sheet.ts';

/** `tall` is the cells that span lines, untrimmed. */
export type Line = { line: number; fields: string[]; tall: string[] };

/** `lines` has no empty ones. It stops a little beyond the limit on rows. */
export type Split = { lines: Line[]; delimiter: string; errors: Problem[] };

const DELIMITERS = [',', ';', '\t', '|'];

/** How far down a header may be. */
export const MOST_TITLE_LINES = 50;

/** A sheet has this many columns, and a careless export writes them all. */
const MOST_COLUMNS = 16_384;

class Enough extends Error {}

/** Each record with the line that it starts on. Records before a parse error are still returned. */
export function splitCsv(original: string): Split {
  // Excel's own line, which names the delimiter. It is blanked, so that lines keep their numbers.
  const [hint, named] = /^"?sep=(.)"?(?:[^\S\n]|[,;]){0,16384}(?=\n)/i.exec(original) ?? [''];
  const text = original.slice(hint.length);
  const delimiter = named ?? delimiterOf(text);

  const wide = firstTooWide(text, delimiter);
  if (wide !== null)
    return {
      lines: [],
      delimiter,
      errors: [badFile(wide, 'This line has too many cells to be a row.')],
    };

  const lines: Line[] = [];
  let next = 1;
  try {
    parse(text, {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
      // Trimming here would take a tab between two empty cells for white space.
      trim: delimiter !== '\t',
      on_record(cells: string[], { lines: last }) {
        const fields = cells.map(unwrapped);
        const tall = cells.filter((cell) => cell.includes('\n'));
        const line = last - tall.reduce((breaks, cell) => breaks + cell.split('\n').length - 1, 0);

        if (fields.some((field) => field !== '')) lines.push({ line, fields, tall });
        if (lines.length > MOST_ROWS + 2 * MOST_TITLE_LINES) throw new Enough();
        next = last + 1;
        return null;
      },
    });
  } catch (error) {
    if (error instanceof Enough) return { lines, delimiter, errors: [] };
    if (!(error instanceof CsvError)) throw error;
    return {
      lines,
      delimiter,
      errors: [
        badFile(next, 'A quote mark here is not closed properly, so the rest cannot be read.'),
      ],
    };
  }
  return { lines, delimiter, errors: [] };
}

/** Exports write `="0x…"`, or put an apostrophe first, to stop a spreadsheet making a number of it. */
function unwrapped(cell: string): string {
  const text = trimmed(cell);
  if (text.startsWith('="') && text.endsWith('"')) return trimmed(text.slice(2, -1));
  return /^'(0x[\da-f]+|[\da-z]{32,44}|[\d.,]+)$/i.test(text) ? text.slice(1) : text;
}

/**
 * Picks the delimiter that yields the most known headers in an early line, or else splits the most
 * lines.
 */
function delimiterOf(text: string): string {
  const early = text
    .trimStart()
    .split('\n', MOST_TITLE_LINES)
    .map((line) => line.slice(0, 10_000));

  const scores = DELIMITERS.map((delimiter) => {
    const rows = early.map((line) => line.split(delimiter).map((cell) => cell.replaceAll('"', '')));
    const known = Math.max(...rows.map((cells) => cells.filter(meaningOf).length));
    const split = rows.filter((cells) => cells.length > 1);
    return { delimiter, known, lines: split.length, cells: split[0]?.length ?? 0 };
  });
  return scores.reduce((best, next) =>
    (next.known - best.known || next.lines - best.lines || next.cells - best.cells) > 0
      ? next
      : best,
  ).delimiter;
}

/** A line of nothing but delimiters would take far more memory as cells than as text. */
function firstTooWide(text: string, delimiter: string): number | null {
  let [line, cells] = [1, 0];

  for (let index = 0; index < text.length; index++) {
    if (text[index] === '\n') [line, cells] = [line + 1, 0];
    else if (text[index] === delimiter && ++cells > MOST_COLUMNS) return line;
  }
  return null;
}
