// Fees and gas in dollars, for charts alone.
import { sql } from 'kysely';
import { magnitudeOf } from '../../../shared/amount.ts';
import type { BookLine } from '../../../shared/statement.ts';
import type { Db } from '../model/tables.ts';
import { latePostings } from './book-state.ts';

export function costOf(line: BookLine): number {
  const isCost = line.contra === 'fees' || line.contra === 'gas';
  return isCost ? -magnitudeOf(line) * Number(line.price?.dollars ?? 0) : 0;
}

/** What is learned of a closed month counts in the month in which it is posted. */
export async function costByMonth(db: Db): Promise<Map<string, number>> {
  const month = sql<string>`substr(day, 1, 7)`;
  const rows = await db
    .selectFrom('book_lines')
    .select((row) => [month.as('month'), row.fn.sum('cost').as('cost')])
    .where('contra', 'in', ['fees', 'gas'])
    .groupBy(month)
    .execute();
  const costs = new Map(rows.map((row) => [row.month, Number(row.cost)]));

  function add(day: string, cost: number): void {
    costs.set(day.slice(0, 7), (costs.get(day.slice(0, 7)) ?? 0) + cost);
  }
  for (const { day, sign, line } of await latePostings(db)) {
    add(line.day, -sign * costOf(line));
    add(day, sign * costOf(line));
  }
  // Taking a float away again need not leave exactly what was there.
  return new Map([...costs].map(([each, cost]) => [each, Math.round(cost * 1e6) / 1e6 || 0]));
}
