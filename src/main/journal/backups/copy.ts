// Copies a journal between SQLite and PostgreSQL, in either direction.
import type { Insertable } from 'kysely';
import type { Db, Tables } from '../model/tables.ts';
import { indexTexts } from '../text-index/text-index.ts';
import { allTexts } from '../text-index/texts.ts';

type Derived = `${'transfer_words' | 'transfer_marks' | 'batch_words'}${'' | '_held'}`;
type Copied = Exclude<keyof Tables, 'home' | Derived>;

/** Each comes after those that it refers to. A table that is missing here does not compile. */
export const COPIED = Object.keys({
  events: true,
  batches: true,
  transactions: true,
  transfers: true,
  notes: true,
  cases: true,
  payees: true,
  withdrawals: true,
  endorsements: true,
  checkpoints: true,
  contacts: true,
  recipes: true,
  book_scans: true,
  book_lines: true,
  month_totals: true,
  postings: true,
  in_transit: true,
  screening_lists: true,
  listed_addresses: true,
  rules: true,
  rule_runs: true,
  remedies: true,
  policies: true,
  usages: true,
  stretches: true,
  day_totals: true,
  day_times: true,
  preferences: true,
} satisfies Record<Copied, true>) as Copied[];

const ROWS_PER_WRITE = 500;

/** `from` must not change meanwhile. `to` has an empty journal, and is in a transaction. */
export async function copyTables(from: Db, to: Db): Promise<void> {
  for (const table of COPIED) {
    let rows: object[] = [];
    const flush = async (): Promise<void> => {
      await to
        .insertInto(table)
        .values(rows as Insertable<Tables[Copied]>[])
        .execute();
      rows = [];
    };

    for await (const row of from.selectFrom(table).selectAll().stream(ROWS_PER_WRITE))
      if (rows.push(row) === ROWS_PER_WRITE) await flush();
    if (rows.length > 0) await flush();
  }

  // Each database has search indexes of its own kind, so they are built and not copied.
  for await (const [index, texts] of allTexts(from)) await indexTexts(to, index, texts);

  const home = await from.selectFrom('home').select(['network', 'head']).executeTakeFirstOrThrow();
  await to.updateTable('home').set(home).execute();
}
