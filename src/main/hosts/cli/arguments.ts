import { InvalidArgumentError } from 'commander';
import { z } from 'zod';
import { CURRENCY_PATTERN, RATE_PATTERN } from '../../../shared/invoice.ts';
import { COLUMNS, type Reading } from '../../../shared/reading.ts';
import { parseWithin } from '../../../shared/routing.ts';
import { STATUSES, type Status } from '../../../shared/transfer-state.ts';

export function wholeNumber(
  least: number,
  most = Number.MAX_SAFE_INTEGER,
): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);

    const range = most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `${least} to ${most}`;
    throw new InvalidArgumentError(`Give a whole number, ${range}.`);
  };
}

export function seconds(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a number of seconds.');
}

export function calendarDay(text: string): string {
  if (z.iso.date().safeParse(text).success) return text;
  throw new InvalidArgumentError('Give a day, such as 2026-03-01.');
}

/** In seconds. */
export function duration(text: string): number {
  const parsed = parseWithin(text);
  if ('error' in parsed) throw new InvalidArgumentError(parsed.error);
  return parsed.value;
}

/** Statuses with commas between them. The option may also be given more than once. */
export function statuses(text: string, earlier: readonly Status[] = []): Status[] {
  return [...earlier, ...choicesIn(text, STATUSES)];
}

/** Some of `choices`, with commas between them. */
export function choicesIn<T extends string>(text: string, choices: readonly T[]): T[] {
  return text.split(',').map((name) => {
    const choice = choices.find((each) => each === name.trim());
    if (!choice) throw new InvalidArgumentError(`Choose from ${choices.join(', ')}.`);
    return choice;
  });
}

/** `Betrag=amount`, added to those before it. */
export function columnMeanings(text: string, earlier: Reading['columns']): Reading['columns'] {
  const at = text.lastIndexOf('=');
  const meaning = [...COLUMNS, 'ignore' as const].find((each) => each === text.slice(at + 1));
  if (at < 1 || !meaning)
    throw new InvalidArgumentError(
      `Give HEADER=COLUMN, with ignore or one of ${COLUMNS.join(', ')}.`,
    );

  return { ...earlier, [text.slice(0, at)]: meaning };
}

/** `EUR=1.085`, added to those before it. */
export function rates(text: string, earlier: Reading['rates']): Reading['rates'] {
  const [, code = '', dollars = ''] = /^(.*)=(.*)$/.exec(text) ?? [];
  const currency = code.toUpperCase();
  if (!CURRENCY_PATTERN.test(currency) || !RATE_PATTERN.test(dollars))
    throw new InvalidArgumentError('Give a currency and its price in dollars, such as EUR=1.085.');
  if (currency === 'USD') throw new InvalidArgumentError('A dollar needs no rate.');
  if (earlier?.[currency]) throw new InvalidArgumentError(`${currency} is given twice.`);

  return { ...earlier, [currency]: dollars };
}
