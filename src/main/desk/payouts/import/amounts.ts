// A column of amounts uses one number format, which is inferred from all of its cells together.
import { type Parsed, quoted } from '../../../../shared/parsed.ts';
import { type Findings, type Problem, rowProblem } from '../../../../shared/problem.ts';
import type { DecimalMark, Reading } from '../../../../shared/reading.ts';
import { readWritten, type Written } from '../../../../shared/written-amount.ts';
import type { Entry, Sheet } from './sheet.ts';

type Cell = { entry: Entry; text: string; written: Written };

/**
 * Rewrites each amount as plain digits, with its currency as `denomination`. Text that is not a
 * number is left for the row parser to report. A row whose amount is ambiguous is removed.
 */
export function settleAmounts(
  { entries, point }: Sheet,
  { decimal, workbook }: Reading,
): Findings & { entries: Entry[] } {
  const cells = entries.flatMap((entry): Cell[] => {
    const text = entry.cells.amount ?? '';
    const written = readWritten(text);
    if (!written) return [];

    // A workbook's numeric cells are unambiguous, and say nothing about the format of its text
    // cells.
    const isExact =
      point === 'exact' ||
      (workbook && /^\d+\.\d+( \S+)?$/.test(text) && written.comma === undefined);
    return [{ entry, text, written: isExact ? { ...written, comma: written.point } : written }];
  });

  const [points, commas] = (['comma', 'point'] as const).map((other) =>
    cells.filter(({ written }) => written[other] === undefined),
  );
  const doubtful = cells.filter(
    ({ written: { point, comma } }) => point && comma && point !== comma,
  );
  const shown = (commas?.length ?? 0) > (points?.length ?? 0) ? commas?.[0] : points?.[0];

  const isAssumed =
    !decimal && !shown && point !== undefined && doubtful.every(({ text }) => !text.includes(','));
  const mark = decimal ?? (shown ? markOf(shown) : isAssumed ? 'point' : null);

  const errors: Problem[] = [];
  const settled = new Map<Entry, Entry | null>();
  for (const cell of cells) {
    const { entry, written } = cell;
    const amount = mark
      ? written[mark]
      : written.point === written.comma
        ? written.point
        : undefined;
    const { denomination } = entry.cells;

    const error =
      amount === undefined
        ? mark
          ? otherMark(cell, mark, decimal ? undefined : shown)
          : twoReadings(cell)
        : written.unit &&
          denomination &&
          !isSameUnit(written.unit, denomination) &&
          mixedUnits(cell, denomination);
    if (error) errors.push(error);
    settled.set(
      entry,
      error
        ? null
        : {
            ...entry,
            cells: {
              ...entry.cells,
              amount,
              denomination: denomination || (written.unit ?? undefined),
            },
          },
    );
  }

  const [first] = isAssumed && point === 'likely' ? doubtful : [];
  const warnings = first
    ? [
        rowProblem(
          first.entry,
          'decimal_mark',
          `The point in ${first.text} is read as a decimal point, so that is not ${first.written.comma}. If it marks thousands, say that amounts are written with a decimal comma (--decimal comma).`,
          'amount',
        ),
      ]
    : [];
  return {
    entries: entries.flatMap((entry) => (settled.has(entry) ? (settled.get(entry) ?? []) : entry)),
    errors,
    warnings,
  };
}

/**
 * Reads one typed amount, where a point is the decimal mark. Anything else is left for the row
 * parser to report.
 */
export function readTypedAmount(text: string): Parsed<{ amount: string; denomination?: string }> {
  const { point, comma, unit } = readWritten(text) ?? {};
  if (point && comma && point !== comma && text.includes(','))
    return { error: `${quoted(text)} could be ${point} or ${comma}. Write it without the comma.` };

  return { value: { amount: point ?? text, ...(unit && { denomination: unit }) } };
}

function markOf({ written }: Cell): DecimalMark {
  return written.point === undefined ? 'comma' : 'point';
}

function twoReadings({ entry, text, written }: Cell): Problem {
  const message =
    `${quoted(text)} could be ${written.point} or ${written.comma}, and no other amount shows whether ` +
    `its ${text.includes(',') ? 'comma' : 'point'} marks thousands or decimals. Say how amounts are written (--decimal point or --decimal comma).`;
  return rowProblem(entry, 'decimal_mark', message, 'amount');
}

function otherMark({ entry, text }: Cell, mark: DecimalMark, shown: Cell | undefined): Problem {
  const why = shown
    ? `${quoted(shown.text)} on line ${shown.entry.line} has one`
    : 'that is what was asked for';
  return rowProblem(
    entry,
    'bad_value',
    `${quoted(text)} cannot be read with a decimal ${mark}, and ${why}. Write all amounts one way.`,
    'amount',
  );
}

function isSameUnit(a: string, b: string): boolean {
  const plain = (unit: string): string =>
    unit
      .toUpperCase()
      .replace(/^(US)?\$$/, 'USD')
      .replace('€', 'EUR');
  const isCurrency = ['USD', 'EUR'].includes(plain(a));
  return plain(a) === plain(b) || (isCurrency && plain(b).includes(plain(a)));
}

function mixedUnits({ entry, text }: Cell, denomination: string): Problem {
  return rowProblem(
    entry,
    'bad_value',
    `${quoted(text)} is not in ${quoted(denomination)}, as its column is.`,
    'amount',
  );
}
