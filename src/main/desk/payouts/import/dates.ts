// Dates as people write them.

import { spokenDated } from '../../../../shared/batch-figures.ts';
import { unique } from '../../../../shared/collections.ts';
import { type Parsed, quoted } from '../../../../shared/parsed.ts';
import { batchProblem, type Problem } from '../../../../shared/problem.ts';
import { startOfDay } from '../../../../shared/time-zone.ts';
import type { Row } from '../../../../shared/transfer.ts';
import { DAY_MS } from '../../../../shared/words.ts';
import { cached } from './assets-named.ts';

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');

/** The day on which a spreadsheet's serial numbers reach 1970. */
const SERIAL_OF_1970 = 25_569;

/**
 * Whether the text is a day after today, by any way of reading it: 01/02/2030 has two. A bare number
 * counts only `underDateHeader`, as 20300102, a Unix time or a spreadsheet's serial.
 */
export function isFutureDate(text: string, underDateHeader: boolean, now: Date): boolean {
  const today = Date.UTC(now.getFullYear(), now.getMonth(), now.getDate());
  const days = [...writtenDays(text), ...(underDateHeader ? numberedDays(text) : [])];
  return days.some((day) => day >= today + DAY_MS);
}

/** A day that can be read two ways is refused, unless both are past, and so hold nothing. */
export function parsePayDate(
  text: string,
  timeZone: string | undefined,
  now: Date,
): Parsed<Row['payDate']> {
  const days = unique([...writtenDays(text), ...numberedDays(text)].map(Math.floor)).map((time) => {
    const day = new Date(time).toISOString().slice(0, 10);
    return { day, from: startOf(`${day} ${timeZone ?? ''}`).from };
  });

  const [first, second] = days;
  if (!first) return { error: `${quoted(text)} is not a day. Write it like 2027-01-15.` };
  if (!second) return { value: first };
  if (days.every(({ from }) => from <= now.toISOString())) return { value: undefined };
  return {
    error: `${quoted(text)} could be ${first.day} or ${second.day}. Write it like one of those.`,
  };
}

/** A file has few days and many rows, and a time zone is slow to consult. */
const startOf = cached((key) => {
  const [day = '', timeZone] = key.split(' ');
  return { from: startOfDay(day, timeZone || undefined).toISOString() };
});

function writtenDays(text: string): number[] {
  const date = text
    .replace(/[T ,]+\d\d?:\d\d.{0,30}$/, '')
    .replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i, '')
    .replace(/(?<=\d)(st|nd|rd|th)\b/i, '');
  const parts = date.toLowerCase().split(/[\s,./-]+/, 4);

  const month = parts.findIndex((part) => /^[a-z]{3,9}$/.test(part));
  const numbers = parts.map((part, index) =>
    index === month ? MONTHS.indexOf(part.slice(0, 3)) + 1 : /^\d+$/.test(part) ? Number(part) : 0,
  );
  const [a = 0, b = 0, c = 0] = numbers;

  if (parts.length === 2) return month === 0 && b > 999 ? dayOf(b, a, 1) : [];
  if (parts.length !== 3) return [];
  if (a > 999) return dayOf(a, b, c);

  const year = parts[2]?.length === 2 ? 2000 + c : c;
  return [...(month === 0 ? [] : dayOf(year, b, a)), ...(month === 1 ? [] : dayOf(year, a, b))];
}

function numberedDays(text: string): number[] {
  const [, year, month, day] = /^(2\d{3})(\d\d)(\d\d)$/.exec(text) ?? [];
  if (year) return dayOf(Number(year), Number(month), Number(day));

  if (/^\d{5}(\.\d+)?$/.test(text)) return [(Number(text) - SERIAL_OF_1970) * DAY_MS];
  return /^\d{10}(\d{3})?$/.test(text) ? [Number(text.padEnd(13, '0'))] : [];
}

function dayOf(year: number, month: number, day: number): number[] {
  const exists = year >= 2000 && year < 2200 && month >= 1 && month <= 12 && day >= 1 && day <= 31;
  const time = Date.UTC(year, month - 1, day);
  return exists && new Date(time).getUTCDate() === day ? [time] : [];
}

export function payDateNote(rows: readonly Row[], now: Date): Problem[] {
  const later = rows.flatMap(({ payDate }) =>
    payDate && payDate.from > now.toISOString() ? payDate.from : [],
  );
  const [next] = later.sort();
  return next ? [batchProblem('dated', spokenDated({ transfers: later.length, next }))] : [];
}
