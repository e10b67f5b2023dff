import { existsSync, readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Rates } from '../../src/main/desk/payouts/import/invoices.ts';
import { digestOf, readPayoutFile } from '../../src/main/desk/payouts/import/read-file.ts';
import { formatMoney } from '../../src/shared/amount.ts';
import { convert } from '../../src/shared/invoice.ts';
import { startOfDay } from '../../src/shared/time-zone.ts';
import { vocabulary } from '../support/files.ts';

const TO = '0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c';
const NOW = new Date('2027-01-10T12:00:00Z');
const SAMPLES = `${process.env.WAYBILL_FIXTURES}/misread-files`;

const CATALOG = {
  base: {
    id: 8453,
    tokens: {
      USDC: { decimals: 6 },
      DAI: { decimals: 18 },
      EURC: { decimals: 6, kind: 'euro' },
      WETH: { decimals: 18, kind: 'volatile' },
    },
  },
};

function read(text: string, given: Record<string, string> = { EUR: '1.085', GBP: '1.27' }) {
  const rates: Rates = (currency) =>
    given[currency] ? { value: { currency, dollars: given[currency] } } : { error: 'No feed.' };
  const known = { ...vocabulary(CATALOG), rates, timeZone: 'America/Los_Angeles' };
  return readPayoutFile(text, known, {}, NOW);
}

function outcomeOf(...args: Parameters<typeof read>): string {
  const { rows, errors } = read(...args);
  return (
    errors[0]?.message ??
    rows.map((row) => `${formatMoney(row)} ${row.invoice?.rounding ?? 'plain'}`).join()
  );
}

const invoice = (amount: string, currency: string, token = 'USDC') =>
  `recipient,invoice_amount,invoice_currency,token,chain\n${TO},${amount},${currency},${token},base`;

test.each([
  [invoice('1200', 'EUR'), '1,302.00 USDC none'],
  [invoice('1200', 'eur', 'DAI'), '1,302.00 DAI none'],
  [invoice('"1,200.50"', '€'), '1,302.5425 USDC none'],
  [invoice('€1200', ''), '1,302.00 USDC none'],
  [invoice('950', 'USD'), '950.00 USDC none'],
  [invoice('1200', 'EUR', 'EURC'), '1,200.00 EURC none'],
  // 100 / 1.085 is 92.16589861…, and 127 / 1.085 is 117.05069124…
  [invoice('100', 'USD', 'EURC'), '92.165899 EURC up'],
  [invoice('100', 'GBP', 'EURC'), '117.050691 EURC down'],
  [invoice('0.0000001', 'EUR'), /comes to no amount/],
  [invoice('100', 'CHF'), /No feed.*--rate CHF=PRICE/],
  [invoice('100', 'Euro zone'), /not a currency's code/],
  [invoice('100', ''), /invoice_currency is missing/],
  [invoice('£100', 'EUR'), /in "£", and the invoice in EUR/],
  [invoice('-5', 'EUR'), /negative/],
  [invoice('100', 'EUR', 'WETH'), /no stablecoin/],
  [invoice('1,200', 'EUR'), /6 cells/],
  [`recipient,amount,invoice_amount,token,chain\n${TO},1302,1200,USDC,base`, '1,302.00 USDC plain'],
  [
    `recipient,amount,invoice_amount,invoice_currency,token,chain\n${TO},1200,1200,EUR,USDC,base`,
    /Keep one/,
  ],
  [
    `[{"recipient":"${TO}","invoice_amount":1.125,"invoice_currency":"EUR","token":"USDC","chain":"base"}]`,
    '1.220625 USDC none',
  ],
])('%j gives %s', (text, outcome) => {
  expect(outcomeOf(text)).toMatch(outcome);
});

test('a conversion is never off by more than half a unit, and says which way it went', () => {
  const cents = fc.bigInt(1n, 10n ** 14n);
  const rate = fc.bigInt(1n, 10n ** 12n);
  const text = (units: bigint, places: number) =>
    `${units / 10n ** BigInt(places)}.${`${units % 10n ** BigInt(places)}`.padStart(places, '0')}`;

  fc.assert(
    fc.property(cents, rate, (owed, price) => {
      const rates = [{ currency: 'JPY', dollars: text(price, 8) }];
      const terms = { amount: text(owed, 2), currency: 'JPY', rates };
      const { units, rounding } = convert(terms, { currency: 'USD', decimals: 6 });

      const error = units * 10_000n - owed * price;
      expect(error > -5_000n && error <= 5_000n).toBe(true);
      expect(rounding).toBe(error === 0n ? 'none' : error > 0n ? 'up' : 'down');
    }),
    { seed: 20 },
  );
});

test('a file is the same at any rate, and under any names and categories', () => {
  const digest = (...args: Parameters<typeof read>) => digestOf(read(...args).rows);
  const plain = `recipient,amount,token,chain\n${TO},5,USDC,base`;

  expect(digest(invoice('1200.0', 'EUR'), { EUR: '1.2' })).toBe(digest(invoice('1200', 'EUR')));
  expect(digest(invoice('1200', 'GBP'))).not.toBe(digest(invoice('1200', 'EUR')));
  expect(digest(`recipient,amount,token,chain,name,category\n${TO},5,USDC,base,Ann,Ops`)).toBe(
    digest(plain),
  );
});

test.each([
  ['2027-01-15', '2027-01-15T08:00:00.000Z'],
  ['15 Jul 2027', '2027-07-15T07:00:00.000Z'],
  ['15/01/2027', '2027-01-15T08:00:00.000Z'],
  ['2026-12-01', '2026-12-01T08:00:00.000Z'],
  ['03/04/2026', 'no hold'],
  ['03/04/2027', /could be 2027-04-03 or 2027-03-04/],
  ['2027-02-30', /not a day/],
  ['soon', /not a day/],
])('the pay date %s in Los Angeles gives %s', (date, outcome) => {
  const { rows, errors } = read(`recipient,amount,token,chain,pay_date\n${TO},5,USDC,base,${date}`);
  expect(errors[0]?.message ?? rows[0]!.payDate?.from ?? 'no hold').toMatch(outcome);
});

test.each([
  ['Pacific/Kiritimati', '2027-01-15', '2027-01-14T10:00:00.000Z'],
  ['Asia/Kathmandu', '2027-01-15', '2027-01-14T18:15:00.000Z'],
  // That day has no midnight: the clocks go from 23:59 to 01:00.
  ['America/Santiago', '2024-09-08', '2024-09-08T04:00:00.000Z'],
])('in %s, %s begins at %s', (zone, day, instant) => {
  expect(startOfDay(day, zone).toISOString()).toBe(instant);
});

test.skipIf(!existsSync(SAMPLES))(
  'an amount beside a currency is converted only at a given rate, and a date holds its row',
  () => {
    const sample = (name: string) => readFileSync(`${SAMPLES}/${name}`, 'utf8');

    expect(read(sample('invoice-currency.csv'), {}).errors).toMatchObject([
      { line: 2, code: 'no_rate' },
    ]);
    expect(outcomeOf(sample('invoice-currency.csv'))).toBe('1,302.00 USDC none,950.00 USDC plain');
    expect(read(sample('pay-date.csv')).rows[0]!.payDate?.day).toBe('2099-01-15');
  },
);
