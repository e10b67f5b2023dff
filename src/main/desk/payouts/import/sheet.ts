import { quoted } from '../../../../shared/parsed.ts';
import { type Findings, type Problem, rowProblem } from '../../../../shared/problem.ts';
import { type Column, type Layout, MOST_ROWS } from '../../../../shared/reading.ts';

/** Other products' columns, which are validated and then dropped. */
export type Foreign = 'denomination' | 'token_type' | 'nft_id';

/** A chain or a token that a header names for its rows. With `isCell`, `header` is a cell's text. */
export type Stated = { column: 'chain' | 'token'; header: string; text: string; isCell?: true };

/** One row of a file, still as text. */
export type Entry = {
  line: number;
  cells: Partial<Record<Column | Foreign, string>>;
  /** Its `amount` was written under `invoice_amount`. */
  isInvoice?: true;
  stated?: readonly Stated[];
  /** Its filled cells in the columns that Waybill does not know, and nobody has said to ignore. */
  unknown?: readonly { header: string; text: string }[];
};

/** A file of any format, before its values are read. */
export type Sheet = Findings & {
  entries: Entry[];
  layout?: Layout;
  headerLine?: number;
  /**
   * How the format reads an ambiguous `1.500`. `certain`: as a decimal point. `likely`: the same,
   * with a warning. `exact`: Waybill wrote the amounts, and no option changes them.
   */
  point?: 'exact' | 'certain' | 'likely';
};

export function unknownColumn(line: number, name: string): Problem {
  const message = `${quoted(name)} is not a column that Waybill reads, so it is ignored.`;
  return rowProblem({ line }, 'unknown_column', message, name);
}

export function badFile(line: number, message: string, column: Column | null = null): Problem {
  return rowProblem({ line }, 'bad_file', message, column);
}

export function refused(...errors: Problem[]): Sheet {
  return { entries: [], errors, warnings: [] };
}

export function tooManyRows(): Sheet {
  return refused(
    badFile(
      1,
      `The file has more than ${MOST_ROWS.toLocaleString('en-US')} rows. Split it into several files.`,
    ),
  );
}

/** Without the spaces and invisible characters that copying leaves around a value. */
export function trimmed(text: string): string {
  const isBlank = (index: number): boolean => /[\s\p{Cf}]/u.test(text.charAt(index));
  let [start, end] = [0, text.length];

  while (start < end && isBlank(start)) start++;
  while (end > start && isBlank(end - 1)) end--;
  return text.slice(start, end);
}
