import { sum } from '../../../shared/amount.ts';
import { chunked, grouped, unique } from '../../../shared/collections.ts';
import { type BookLine, inOpenMonth } from '../../../shared/statement.ts';
import type { BookEvent, LinesChange } from '../model/book-events.ts';
import { encode } from '../model/json.ts';
import { type Db, KEYS_PER_QUERY } from '../model/tables.ts';
import { costOf } from '../queries/book-costs.ts';
import { linesById } from '../queries/book-lines.ts';
import { projections } from './projection.ts';

const ROWS_PER_WRITE = 500;

export const bookProjections = projections<BookEvent>(() => 'books', {
  async movements_recorded(db, { scan: { holder, chainId, openings, progress }, lines }) {
    const state = { openings: encode(openings), progress: encode(progress) };
    await db
      .insertInto('book_scans')
      .values({ holder, chain_id: chainId, ...state })
      .onConflict((conflict) => conflict.columns(['holder', 'chain_id']).doUpdateSet(state))
      .execute();
    await add(db, lines);
    await markInTransit(db, lines);
  },

  async transfers_settled(db, { transfers, lines }) {
    for (const some of chunked(transfers, KEYS_PER_QUERY))
      await db.deleteFrom('in_transit').where('transfer', 'in', some).execute();
    await add(db, lines);
  },

  async lines_matched(db, change) {
    await replace(db, change);
    await markInTransit(db, change.lines);
  },
  lines_edited: replace,

  // These are few, and are read from the log.
  books_configured: async () => {},
  entries_exported: async () => {},
  month_closed: async () => {},
});

async function replace(db: Db, { firstOpenDay, replaced, lines }: LinesChange): Promise<void> {
  const old = await linesById(db, replaced);
  for (const some of chunked(replaced, KEYS_PER_QUERY))
    await db.deleteFrom('book_lines').where('id', 'in', some).execute();

  await post(db, old, -1, firstOpenDay);
  await add(db, lines, firstOpenDay);
}

async function add(db: Db, lines: readonly BookLine[], firstOpenDay = ''): Promise<void> {
  const rows = lines.map((whole) => {
    const { chainId, amount, price, ...line } = whole;
    const stored = { chain_id: chainId, amount: `${amount}`, price: price && encode(price) };
    return { ...line, ...stored, cost: costOf(whole) };
  });
  for (const some of chunked(rows, ROWS_PER_WRITE))
    await db.insertInto('book_lines').values(some).execute();

  await post(db, lines, 1, firstOpenDay);
}

async function post(
  db: Db,
  lines: readonly BookLine[],
  sign: 1 | -1,
  firstOpenDay: string,
): Promise<void> {
  const last = await db
    .selectFrom('postings')
    .select('place')
    .orderBy('place', 'desc')
    .limit(1)
    .executeTakeFirst();
  const rows = lines.map((line, index) => ({
    place: (last?.place ?? 0) + index + 1,
    day: inOpenMonth(line, firstOpenDay).day,
    sign,
    line: encode(line),
  }));
  for (const some of chunked(rows, ROWS_PER_WRITE))
    await db.insertInto('postings').values(some).execute();

  const inWallets = lines.filter(({ side }) => side === 'wallet');
  for (const alike of grouped(inWallets, (line) => encode(monthOf(line)))) {
    const key = monthOf(alike[0]);
    const before = await db
      .selectFrom('month_totals')
      .selectAll()
      .where((row) => row.and(key))
      .executeTakeFirst();
    const plus = (total = '0', isIn: boolean): string =>
      `${BigInt(total) + BigInt(sign) * sum(alike.map(({ amount }) => (amount > 0n === isIn ? amount : 0n)))}`;

    const totals = {
      money_in: plus(before?.money_in, true),
      money_out: plus(before?.money_out, false),
    };
    await db
      .insertInto('month_totals')
      .values({ ...key, ...totals })
      .onConflict((conflict) =>
        conflict.columns(['holder', 'chain_id', 'token', 'month']).doUpdateSet(totals),
      )
      .execute();
  }
}

function monthOf({
  holder,
  chainId,
  token,
  day,
}: BookLine): Record<'holder' | 'token' | 'month', string> & { chain_id: number } {
  return { holder, chain_id: chainId, token, month: day.slice(0, 7) };
}

/** A refund counts too, since it may come after its transfer was settled. */
async function markInTransit(db: Db, lines: readonly BookLine[]): Promise<void> {
  const transfers = lines.flatMap(({ contra, transfer }) =>
    contra === 'transit' ? (transfer ?? []) : [],
  );
  for (const some of chunked(unique(transfers), ROWS_PER_WRITE))
    await db
      .insertInto('in_transit')
      .values(some.map((transfer) => ({ transfer })))
      .onConflict((conflict) => conflict.doNothing())
      .execute();
}
