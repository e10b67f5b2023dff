// What differs from the earlier payments to the same payees.

import { formatMoney, magnitudeOf } from '../../../../../shared/amount.ts';
import { grouped, must, unique } from '../../../../../shared/collections.ts';
import { quoted } from '../../../../../shared/parsed.ts';
import { wholeOf } from '../../../../../shared/parts.ts';
import { payeeKeyOf } from '../../../../../shared/payee.ts';
import { batchProblem, type Problem, rowProblem } from '../../../../../shared/problem.ts';
import type { Row } from '../../../../../shared/transfer.ts';
import { DAY_MS, spokenTime } from '../../../../../shared/words.ts';
import { requireBatch } from '../../../../journal/queries/batches.ts';
import { namesOf } from '../../../../journal/queries/contacts.ts';
import { type Paid, paidSince } from '../../../../journal/queries/payee-history.ts';
import { transfersOfBatch } from '../../../../journal/queries/transfers.ts';
import type { Desk } from '../../../model/desk.ts';

/** Long enough to hold the last of a yearly payment. */
const HISTORY_DAYS = 400;
const RECENT_PAYMENTS = 12;

/** An amount is unusual at this many times the usual, or that much less, unless the gap is small. */
const UNUSUAL_FACTOR = 3;
const SMALL_GAP = 100;

/** Amounts and intervals that are within this share of each other count as the same. */
const TOLERANCE = 0.2;

/** A row's earlier payments, oldest first. */
export type History = (row: Row) => Paid[];

/** They are found by payee, by name and by address, since any one of those may have changed. */
export async function readHistory({ journal, now }: Desk, rows: readonly Row[]): Promise<History> {
  const keysOf = ({ payee, name }: Row): string[] =>
    unique([payeeKeyOf({ payee }), payeeKeyOf({ name })].filter((key) => key !== null));

  const since = new Date(now().getTime() - HISTORY_DAYS * DAY_MS).toISOString();
  const to = { payee: rows.flatMap(keysOf), recipient: rows.map(({ recipient }) => recipient) };
  const all = await paidSince(journal.db, to, since);
  const byPayee = Map.groupBy(all, ({ payee }) => payee);
  const byAddress = Map.groupBy(all, ({ recipient }) => recipient);

  return (row) => {
    // An address with a memo is an exchange's, and what others were paid there says nothing.
    const atAddress = row.riders?.comment === undefined ? (byAddress.get(row.recipient) ?? []) : [];
    const own = unique([...keysOf(row).flatMap((key) => byPayee.get(key) ?? []), ...atAddress]);
    return own.sort((a, b) => a.at.localeCompare(b.at));
  };
}

export function changedAddress(row: Row, history: History): Problem[] {
  const keys = [payeeKeyOf({ payee: row.payee }), payeeKeyOf({ name: row.name })];
  const own = history(row).filter(({ payee }) => payee === null || keys.includes(payee));
  const last = own.at(-1);
  if (!last || row.verifies || own.some(({ recipient }) => recipient === row.recipient)) return [];

  const message = `${quoted(row.name ?? '')} was paid at ${last.recipient} on ${spokenTime(last.at)}, and never at ${row.recipient}. Confirm the change with them, by a way that you already trust.`;
  return [rowProblem(row, 'changed_address', message, 'recipient')];
}

/** `currencyOf` says which tokens can be compared. */
export function unusualAmount(
  row: Row,
  history: History,
  currencyOf: (paid: Pick<Row, 'chain' | 'token'>) => string,
): Problem[] {
  const earlier = history(row)
    .filter((each) => currencyOf(each) === currencyOf(row))
    .slice(-RECENT_PAYMENTS);
  if (earlier.length === 0 || row.verifies) return [];

  const usual = medianBy(earlier, magnitudeOf);
  const [size, norm] = [magnitudeOf(row), magnitudeOf(usual)];
  const factor = Math.max(size / norm, norm / size);
  if (factor < UNUSUAL_FACTOR || Math.abs(size - norm) < SMALL_GAP) return [];
  if (earlier.some((each) => isNear(size, magnitudeOf(each)))) return [];

  const times = `${Number(factor.toPrecision(2))} times`;
  const what = earlier.length === 1 ? 'last time' : 'as a rule';
  const message = `${formatMoney(row)} is ${times} ${size > norm ? 'as much as' : 'less than'} the ${formatMoney(usual)} that ${row.name === undefined ? 'this recipient' : quoted(row.name)} was paid ${what}.`;
  return [rowProblem(row, 'unusual_amount', message, 'amount')];
}

/** Whether the same amount has been paid at an interval, and that interval is up again. */
export function isRegular(row: Row, history: History, now: Date): boolean {
  const times = history(row)
    .filter((each) => isNear(magnitudeOf(row), magnitudeOf(each)))
    .slice(-RECENT_PAYMENTS)
    .map(({ at }) => Date.parse(at));
  const gaps = times.slice(1).map((time, index) => time - must(times[index]));
  if (gaps.length === 0) return false;

  const interval = medianBy(gaps, (gap) => gap);
  const due = Math.max(now.getTime(), Date.parse(row.payDate?.from ?? '') || 0);
  const least = 1 - TOLERANCE;
  return interval >= least * DAY_MS && due - must(times.at(-1)) >= least * interval;
}

/** Who was in the last batch like this one, and is not in it. Alike means that most of each is in the other. */
export async function missingPayees(
  desk: Desk,
  rows: readonly Row[],
  own: string | undefined,
): Promise<Problem[]> {
  if (rows.length < 2) return [];

  const { db } = desk.journal;
  const history = await readHistory(desk, rows);
  const shared = rows.flatMap((row) =>
    grouped(history(row), ({ batch }) => batch).map(([paid]) => paid),
  );
  const [last] = grouped(shared, ({ batch }) => batch)
    .filter((alike) => alike[0].batch !== own && 2 * alike.length > rows.length)
    .sort(([a], [b]) => b.at.localeCompare(a.at));
  if (!last) return [];

  const marksOf = (row: Row): (string | null)[] => [
    payeeKeyOf({ payee: row.payee }),
    payeeKeyOf({ name: row.name }),
    `${row.recipient} ${row.riders?.comment ?? ''}`,
  ];
  const present = new Set(rows.flatMap(marksOf).filter((mark) => mark !== null));
  const signed = (await transfersOfBatch(db, last[0].batch)).filter(({ funding }) => funding);
  const before = grouped(signed, ({ row }) => payeeKeyOf(row) ?? row.recipient);
  const absent = before.filter(
    ([{ row }]) => !marksOf(row).some((mark) => mark && present.has(mark)),
  );
  if (2 * absent.length >= before.length) return [];

  const { name: batch } = await requireBatch(db, last[0].batch);
  const names = await namesOf(
    db,
    absent.slice(0, 1_000).map(([{ row }]) => row.recipient),
  );
  return absent.map(([{ row }]) => {
    const name = row.name ?? names.get(row.recipient);
    const who = name === undefined ? row.recipient : quoted(name);
    return batchProblem(
      'missing_payee',
      `${who} had ${formatMoney(wholeOf(row))} in ${quoted(batch)}, and is not in this file.`,
    );
  });
}

function isNear(a: number, b: number): boolean {
  return Math.abs(a - b) <= TOLERANCE * b;
}

function medianBy<T>(items: readonly T[], sizeOf: (item: T) => number): T {
  return must(items.toSorted((a, b) => sizeOf(a) - sizeOf(b))[Math.floor((items.length - 1) / 2)]);
}
