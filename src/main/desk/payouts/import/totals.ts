import { formatAmount, parseAmount } from '../../../../shared/amount.ts';
import { type Findings, rowProblem } from '../../../../shared/problem.ts';
import { inKeptDigits } from './cell-text.ts';
import type { Entry } from './sheet.ts';

const LABEL =
  /^(grand |sub[- ]?)?(totals?|sum|summe|gesamt(summe|betrag)?|totale|totaal|somme|suma|итого|合计|合計)( [\w.() ]{1,20})?:?$/i;

/** Finer than any token, so that amounts of several can be added. */
const DECIMALS = 36;

/**
 * Removes totals rows, and checks each against the rows above it: all of them, or those since the
 * last total. A total that names a token counts only that token. `isName` recognises a payee who is
 * called "Total".
 */
export function checkTotals(
  all: readonly Entry[],
  isName: (text: string) => boolean,
  isWhole: boolean,
): Findings & { entries: Entry[] } {
  const result: Findings & { entries: Entry[] } = { entries: [], errors: [], warnings: [] };
  const [overall, recent] = [new Map<string, bigint>(), new Map<string, bigint>()];
  let readable = isWhole;

  for (const entry of all) {
    const { recipient = '', amount = '', token = '', chain = '', ...rest } = entry.cells;
    const { denomination: _, ...others } = rest;
    const parsed = parseAmount(amount, DECIMALS);

    const isLabelled =
      recipient === ''
        ? [token, chain, ...Object.values(others)].some((cell) => LABEL.test(cell ?? ''))
        : LABEL.test(recipient) && !isName(recipient);
    const isBareSum =
      entry === all.at(-1) &&
      recipient + chain + Object.values(others).join('') === '' &&
      result.entries.length > 1;

    if (!isLabelled && !(isBareSum && 'value' in parseAmount(asShown(amount), DECIMALS))) {
      result.entries.push(entry);
      readable &&= 'value' in parsed;
      for (const sums of [overall, recent]) {
        for (const key of new Set(['', token.toLowerCase()]))
          sums.set(key, (sums.get(key) ?? 0n) + ('value' in parsed ? parsed.value : 0n));
      }
      continue;
    }

    const key = overall.has(token.toLowerCase()) ? token.toLowerCase() : '';
    const sums = [overall, recent].map((each) => each.get(key) ?? 0n);
    const [sum = 0n] = sums;
    if (key === '') recent.clear();
    else recent.delete(key);

    // A row that could not be read has its own error, and would only spoil the sum.
    if (!readable) continue;
    const total = parseAmount(asShown(amount), DECIMALS);
    if ('error' in total)
      result.errors.push(
        rowProblem(
          entry,
          'bad_value',
          `This totals row cannot be checked: ${total.error}`,
          'amount',
        ),
      );
    else if (sums.includes(total.value))
      result.warnings.push(
        rowProblem(
          entry,
          'ignored',
          'This totals row agrees with the rows above it, and is not paid.',
        ),
      );
    else {
      const [said, found] = [total.value, sum].map((units) => formatAmount(units, DECIMALS));
      const subject = isLabelled
        ? 'This totals row'
        : 'This row has no recipient. If it is a total, it';
      result.errors.push(
        rowProblem(
          entry,
          'bad_value',
          `${subject} says ${said}, but the rows above it add up to ${found}. Is a row missing?`,
          'amount',
        ),
      );
    }
  }
  return result;
}

/** A workbook adds in binary, so its sum of cents may be off beyond the digits that it shows. */
function asShown(amount: string): string {
  return /^\d\.\d{16}e[+-]\d+$/.test(amount) ? inKeptDigits(Number(amount)) : amount;
}
