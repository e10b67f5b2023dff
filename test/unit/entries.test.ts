import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvFiles } from '../../src/main/desk/accounting/entries/csv.ts';
import { chartOf, entryOf, inCents } from '../../src/main/desk/accounting/entries/entries.ts';
import { hledgerJournal } from '../../src/main/desk/accounting/entries/hledger.ts';
import { DEFAULT_BOOK_SETTINGS } from '../../src/shared/chart-of-accounts.ts';
import { periodOf } from '../../src/shared/statement.ts';
import { HAS_HLEDGER, hledgerBalances, UNROUNDED } from '../support/statements.ts';

const chart = chartOf({
  ...DEFAULT_BOOK_SETTINGS,
  chart: [{ of: 'Expenses:Gas', name: 'Expenses:Gas', code: '404' }],
});

function entries(amounts: readonly bigint[], dollars = '1') {
  return amounts.map((amount, index) =>
    entryOf(chart, { place: index + 1, day: '2026-03-04', sign: 1 }, {
      ...{ kind: 'fee', side: 'wallet', contra: index % 2 ? 'fees' : 'gas', category: null },
      ...{ account: 'treasury', chain: 'base', token: 'USDC', decimals: 6, amount },
      price: { dollars, source: 'par' },
    } as any),
  );
}

test('every entry balances, and each account is within half a cent of its exact total', () => {
  const amounts = fc.array(fc.bigInt(-3_000_000n, 3_000_000n), { minLength: 1, maxLength: 40 });

  fc.assert(
    fc.property(amounts, (all) => {
      const rounded = inCents(chart, entries(all));
      const total = (legs: { cents: bigint }[]) => legs.reduce((sum, { cents }) => sum + cents, 0n);
      expect(rounded.filter(({ legs }) => total(legs) !== 0n)).toEqual([]);

      const legs = rounded.flatMap((entry) => entry.legs);
      const inWallet = total(legs.filter(({ account }) => account.name.includes('Wallets')));
      const exact = all.reduce((sum, each) => sum + each, 0n);
      expect(Math.abs(Number(inWallet * 10_000n - exact))).toBeLessThanOrEqual(5_000);
      expect(legs.filter(({ account }) => account.name.endsWith('Rounding')).length).toBeLessThan(
        2,
      );
    }),
    { seed: 21 },
  );
});

test('a thousand fees of a tenth of a cent are one entry of a dollar', () => {
  expect(inCents(chart, entries(Array(1_000).fill(-1_000n)))).toMatchObject([
    { legs: [{ cents: -100n }, { cents: 50n }, { cents: 50n }] },
  ]);
});

test.each([
  ['quickbooks', 'WB-1,03/04/2026,Expenses:Gas,"Fee, 2.00 USDC on base",2.17,'],
  [
    'xero',
    '"WB-1 Fee, 2.00 USDC on base",04 Mar 2026,"Fee, 2.00 USDC on base",404,Tax Exempt,2.17',
  ],
  ['netsuite', 'WB-1,03/04/2026,,USD,404 Expenses:Gas,2.17,,"Fee, 2.00 USDC on base"'],
] as const)('a debit for %s', (format, line) => {
  const [file] = csvFiles(
    format,
    inCents(chart, entries([-2_000_000n], '1.085')),
    DEFAULT_BOOK_SETTINGS,
  );
  expect(file!.split('\r\n')[2]).toBe(line);
});

test("Xero's files have at most 300 lines, and split no entry", () => {
  const rounded = inCents(chart, entries(Array(200).fill(-1_000_000n)));
  const files = csvFiles('xero', rounded, DEFAULT_BOOK_SETTINGS);
  expect(files.map((file) => file.trim().split('\r\n').length - 1)).toEqual([298, 102]);
});

test.skipIf(!HAS_HLEDGER)('hledger accepts two wallets to which the chart gives one name', () => {
  const balances = ['treasury', 'payroll'].map((account): any => ({
    ...{ account, chain: 'base', token: 'USDC', decimals: 6 },
    ...{ opening: 2_000_000n, closing: 2_000_000n },
  }));
  const oneName: typeof chart = (account) => ({ name: account, code: '' });
  const journal = hledgerJournal(
    oneName,
    { since: '2026-03-01', until: '2026-03-31' },
    balances,
    [],
  );
  expect(hledgerBalances(journal)).toMatchObject({ 'wallet:base': '4.00 USDC' });
});

test.skipIf(!HAS_HLEDGER)('hledger reports dollars to the cent, and keeps the fractions', () => {
  const fee = entries([-1_234_567n]);
  const journal = hledgerJournal(chart, { since: '2026-03-01', until: '2026-03-31' }, [], fee);

  expect(hledgerBalances(journal)).toMatchObject({ 'Expenses:Gas': '1.23 USD' });
  expect(hledgerBalances(journal, UNROUNDED)).toMatchObject({ 'Expenses:Gas': '1.234567 USD' });
});

test.each([
  ['2028-02', '2028-02-29'],
  ['2026-12', '2026-12-31'],
])('%s ends on %s', (month, until) => {
  expect(periodOf(month)).toEqual({ since: `${month}-01`, until });
});
