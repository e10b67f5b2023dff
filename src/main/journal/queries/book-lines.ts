import type { Selectable, SelectQueryBuilder } from 'kysely';
import { sum } from '../../../shared/amount.ts';
import { chunked } from '../../../shared/collections.ts';
import type { BookLine, Period, StatementLine, Wallet } from '../../../shared/statement.ts';
import { decode } from '../model/json.ts';
import { type Db, KEYS_PER_QUERY, type Tables } from '../model/tables.ts';

export type LineFilter = Partial<Wallet> &
  Period & {
    token?: string | undefined;
    /** Only those that wait to be classified. */
    waiting?: boolean | undefined;
    /** Only money that came or went for no transfer, classified or not. */
    unmatched?: boolean;
    unpriced?: boolean;
    side?: BookLine['side'];
  };

type Lines = SelectQueryBuilder<Tables, 'book_lines', object>;

function filtered(db: Db, filter: LineFilter): Lines {
  const { holder, chainId, token, side, since = '', until = '9' } = filter;
  return db
    .selectFrom('book_lines')
    .where((row) =>
      row.and([
        row.and({ holder, chain_id: chainId, token, side }),
        row('day', '>=', since),
        row('day', '<=', until),
        ...(filter.waiting ? [row('contra', '=', 'suspense')] : []),
        ...(filter.unmatched
          ? [row('contra', 'in', ['suspense', 'income', 'expense']), row('transfer', 'is', null)]
          : []),
        ...(filter.unpriced ? [row('price', 'is', null)] : []),
      ]),
    );
}

function inOrder(db: Db, filter: LineFilter): Lines {
  return filtered(db, filter).orderBy('day').orderBy('at').orderBy('block').orderBy('id');
}

export async function readLines(
  db: Db,
  filter: LineFilter,
  page?: { offset: number; limit: number },
): Promise<BookLine[]> {
  const all = inOrder(db, filter).selectAll();
  return (await (page ? all.limit(page.limit).offset(page.offset) : all).execute()).map(toLine);
}

/** As `readLines`, with only what a statement shows. */
export async function statementLines(db: Db, filter: LineFilter): Promise<StatementLine[]> {
  const rows = await inOrder(db, { ...filter, side: 'wallet' })
    .select(['id', 'at', 'kind', 'amount', 'tx', 'counterparty', 'reference'])
    .select(['transfer', 'category'])
    .execute();
  return rows.map((row) => ({ ...row, amount: BigInt(row.amount) }));
}

export async function countLines(db: Db, filter: LineFilter): Promise<number> {
  const { count } = await filtered(db, filter)
    .select((row) => row.fn.countAll().as('count'))
    .executeTakeFirstOrThrow();
  return Number(count);
}

export function linesById(db: Db, ids: readonly string[]): Promise<BookLine[]> {
  return byKey(db, 'id', ids);
}

export function linesOfTransfers(db: Db, transfers: readonly string[]): Promise<BookLine[]> {
  return byKey(db, 'transfer', transfers);
}

async function byKey(
  db: Db,
  key: 'id' | 'transfer',
  values: readonly string[],
): Promise<BookLine[]> {
  const queries = chunked(values, KEYS_PER_QUERY).map((some) =>
    db.selectFrom('book_lines').selectAll().where(key, 'in', some).orderBy('id').execute(),
  );
  return (await Promise.all(queries)).flat().map(toLine);
}

export async function unpricedTokens(db: Db, period: Period): Promise<string[]> {
  const tokens = filtered(db, { ...period, unpriced: true }).select('token');
  return (await tokens.distinct().orderBy('token').execute()).map(({ token }) => token);
}

export async function usedCategories(db: Db): Promise<Pick<BookLine, 'contra' | 'category'>[]> {
  return db
    .selectFrom('book_lines')
    .select(['contra', 'category'])
    .where('contra', 'in', ['expense', 'income'])
    .distinct()
    .orderBy('contra')
    .orderBy('category')
    .execute();
}

/** `moneyOut` is negative. */
export type MonthTotal = { month: string; moneyIn: bigint; moneyOut: bigint };

export async function monthTotals(
  db: Db,
  { holder, chainId }: Wallet,
  token: string,
): Promise<MonthTotal[]> {
  const rows = await db
    .selectFrom('month_totals')
    .selectAll()
    .where((row) => row.and({ holder, chain_id: chainId, token }))
    .orderBy('month')
    .execute();
  return rows.map(({ month, money_in, money_out }) => ({
    month,
    moneyIn: BigInt(money_in),
    moneyOut: BigInt(money_out),
  }));
}

/** The sum of a token's lines before a day, or of all. */
export async function netBefore(
  db: Db,
  { holder, chainId }: Wallet,
  token: string,
  day = '9999-01-01',
): Promise<bigint> {
  const months = await monthTotals(db, { holder, chainId }, token);
  const days = await filtered(db, {
    holder,
    chainId,
    token,
    side: 'wallet',
    since: day.slice(0, 7),
  })
    .where('day', '<', day)
    .select('amount')
    .execute();

  return (
    sum(months.map((each) => (each.month < day.slice(0, 7) ? each.moneyIn + each.moneyOut : 0n))) +
    sum(days.map(({ amount }) => BigInt(amount)))
  );
}

function toLine({
  chain_id: chainId,
  amount,
  price,
  cost: _,
  ...line
}: Selectable<Tables['book_lines']>): BookLine {
  return { ...line, chainId, amount: BigInt(amount), price: price === null ? null : decode(price) };
}
