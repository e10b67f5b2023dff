// Each wallet's opening balance, lines and closing balance for a period.
import { magnitudeOf, sum } from '../../../shared/amount.ts';
import { own, picked } from '../../../shared/collections.ts';
import { requireChain } from '../../../shared/config.ts';
import { orFailure, RefusedError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import {
  type BookLine,
  type LineView,
  type MonthView,
  nextMonth,
  type PeriodBalances,
  periodOf,
  type Statement,
  type StatementQuery,
  walletKey,
} from '../../../shared/statement.ts';
import { DAY_MS, isoTime } from '../../../shared/words.ts';
import type { BookScan, Opening } from '../../journal/model/book-events.ts';
import type { Db } from '../../journal/model/tables.ts';
import { costByMonth } from '../../journal/queries/book-costs.ts';
import {
  countLines,
  monthTotals,
  netBefore,
  statementLines,
  unpricedTokens,
} from '../../journal/queries/book-lines.ts';
import { closedThrough, readScans } from '../../journal/queries/book-state.ts';
import type { Desk } from '../model/desk.ts';
import { listedName, namingOf } from './token-names.ts';
import { updateBooks, walletsOf } from './update.ts';

/** One token of one wallet. */
type Holding = { scan: BookScan; first: Opening };

/** It reads the chains first. `troubles` says where it could not, so that a statement may end early. */
export async function checkedStatements(
  desk: Desk,
  query: StatementQuery,
): Promise<{ statements: Statement[]; troubles: string[] }> {
  const { account, chain, token, until } = query;
  if (account !== undefined && !own(desk.config.accounts, account))
    throw new RefusedError(`There is no account named ${quoted(account)}.`);
  if (chain !== undefined) requireChain(desk.config, chain);

  const troubles = await updateBooks(desk, query);
  const statements = await readStatements(desk.journal.db, query);
  if (token !== undefined && statements.length + troubles.length === 0)
    throw new RefusedError(`No statement of that period is in ${quoted(token)}.`);

  // What the settings no longer list is no longer read, so its last check says nothing of today.
  const listedAs = await tokenNamer(desk);
  const dropped = statements.filter((each) => listedAs(each) === undefined);
  for (const each of dropped) each.onChain = null;
  if (until === undefined) return { statements, troubles };

  const views = desk.chains.views();
  const unchecked = statements.filter((each) => each.onChain === null && !dropped.includes(each));
  for (const [, alike] of Map.groupBy(unchecked, walletKey)) {
    const [wallet] = alike;
    if (!wallet || wallet.checkedAt < dayAfter(until)) continue;

    const read = await orFailure(async () => {
      const { chain, adapter } = await views.open(wallet);
      const history = await adapter.loadAccountHistory();
      const end = await history.before(chain, wallet.holder, Date.parse(dayAfter(until)) / 1000);
      return { held: await history.balancesAt(chain, wallet.holder, end) };
    });
    if ('failure' in read) troubles.push(read.failure);
    else
      for (const each of alike)
        each.onChain = read.held?.find((money) => money.token === listedAs(each))?.amount ?? null;
  }
  return { statements, troubles };
}

/** Gives a function that finds the settings' name for a statement's token, if they still list it. */
async function tokenNamer(desk: Desk): Promise<(statement: Statement) => string | undefined> {
  const scans = await readScans(desk.journal.db);
  const known = new Map(scans.map((scan) => [walletKey(scan), scan.progress.tokens]));
  const namings = new Map(
    walletsOf(desk).map((wallet) => {
      const key = walletKey(wallet);
      return [key, namingOf(desk.config, wallet.chain, known.get(key))];
    }),
  );

  return (statement) => {
    const naming = namings.get(walletKey(statement));
    return naming && listedName(naming, statement.token);
  };
}

/** From the journal alone. */
export async function readStatements(db: Db, query: StatementQuery): Promise<Statement[]> {
  const { since, until } = query;
  const statements: Statement[] = [];

  for (const holding of await holdingsOf(db, query)) {
    const { scan, first } = holding;
    const { reached, checked } = scan.progress;
    const filter = { ...picked(scan, 'holder', 'chainId'), token: first.token, since, until };
    const lines = await statementLines(db, filter);

    const opening = first.amount + (await netBefore(db, scan, first.token, since ?? '0'));
    const closing = opening + sum(lines.map(({ amount }) => amount));
    // The last check made the lines agree with the chain, by a line of its own if need be.
    const endsAtCheck = reached.block === checked.block && isoTime(checked.time) < dayAfter(until);
    statements.push({
      ...balancesOf(holding, opening, closing),
      onChain: endsAtCheck ? closing : null,
      lines,
    });
  }
  return statements;
}

export async function readMonth(
  { journal: { db }, now }: Desk,
  month = now().toISOString().slice(0, 7),
): Promise<MonthView> {
  const holdings = await holdingsOf(db, {});
  const costs = await costByMonth(db);
  const months: MonthView['months'] = [];
  const begins = holdings.map(({ first }) => isoTime(first.time).slice(0, 7)).sort()[0];
  for (let each = begins; each && each <= now().toISOString().slice(0, 7); each = nextMonth(each))
    months.push({ month: each, balance: 0, cost: costs.get(each) ?? 0 });

  const balances: MonthView['balances'] = [];
  for (const holding of holdings) {
    const { scan, first } = holding;
    const totals = await monthTotals(db, scan, first.token);
    const closingOf = (last: string): bigint =>
      first.amount +
      sum(totals.map((each) => (each.month <= last ? each.moneyIn + each.moneyOut : 0n)));
    const hasBegun = (last: string): boolean => isoTime(first.time) < nextMonth(last);

    for (const each of first.isPar ? months.filter((one) => hasBegun(one.month)) : [])
      each.balance += magnitudeOf({ ...first, amount: closingOf(each.month) });

    const { moneyIn = 0n, moneyOut = 0n } = totals.find((each) => each.month === month) ?? {};
    const closing = closingOf(month);
    if (hasBegun(month))
      balances.push({
        ...balancesOf(holding, closing - moneyIn - moneyOut, closing),
        moneyIn,
        moneyOut,
      });
  }

  return {
    month,
    balances,
    waiting: await countLines(db, { waiting: true }),
    unpriced: await unpricedTokens(db, periodOf(month)),
    closedThrough: await closedThrough(db),
    months: months,
  };
}

/** Gives a function that adds the names of a line's account and chain. */
export async function lineNamer(db: Db): Promise<(line: BookLine) => LineView> {
  const scans = await readScans(db);
  const names = new Map(scans.map((scan) => [walletKey(scan), scan.progress]));

  return (line) => {
    const { account = line.holder, chain = '' } = names.get(walletKey(line)) ?? {};
    return { ...line, account, chain };
  };
}

async function holdingsOf(db: Db, query: StatementQuery): Promise<Holding[]> {
  const all = (await readScans(db)).flatMap((scan) =>
    scan.openings.map((first) => ({ scan, first })),
  );
  const keyOf = ({ scan: { progress }, first }: Holding): string =>
    `${progress.account}\n${progress.chain}\n${first.isPar ? 0 : 1}${first.token}`;

  return all
    .filter(({ scan: { progress }, first }) => {
      const { account = progress.account, chain = progress.chain, token = first.token } = query;
      const isWanted =
        account === progress.account && chain === progress.chain && token === first.token;
      return isWanted && isoTime(first.time) < dayAfter(query.until);
    })
    .sort((a, b) => keyOf(a).localeCompare(keyOf(b), 'en'));
}

function balancesOf({ scan, first }: Holding, opening: bigint, closing: bigint): PeriodBalances {
  return {
    ...picked(scan.progress, 'account', 'chain'),
    ...picked(first, 'token', 'decimals'),
    ...picked(scan, 'holder', 'chainId'),
    opening,
    closing,
    beginsAt: isoTime(first.time),
    isOpeningDerived: first.isDerived,
    checkedAt: isoTime(scan.progress.checked.time),
  };
}

function dayAfter(day: string | undefined): string {
  if (day === undefined || day >= '9999') return '9999';
  return new Date(Date.parse(day) + DAY_MS).toISOString().slice(0, 10);
}
