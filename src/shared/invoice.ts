// An amount that is owed in a currency, and paid in a stablecoin.
import { z } from 'zod';
import { formatAmount, parseAmount } from './amount.ts';
import { must } from './collections.ts';
import { orRefuse } from './parsed.ts';
import { listed, spokenTime } from './words.ts';

/** Invoices and rates are exact to this many places. */
export const INVOICE_DECIMALS = 18;

const ONE = 10n ** BigInt(INVOICE_DECIMALS);

export const CURRENCY_PATTERN = /^[A-Z]{3}$/;
export const RATE_PATTERN = /^(?=.*[1-9])\d{1,9}(\.\d{1,18})?$/;

/** Dollars for one unit of each currency. */
export const ratesSchema = z.record(
  z.string().regex(CURRENCY_PATTERN, 'expected a currency such as EUR'),
  z.string().regex(RATE_PATTERN, 'expected dollars for one unit, such as 1.085'),
);

/** With no `feed`, the operator gave it. */
export type Rate = {
  currency: string;
  dollars: string;
  feed?: { chain: string; address: string; round: string; updatedAt: string };
};

export type Invoice = {
  /** In whole units, with no separators and no trailing zeros past the cents. */
  amount: string;
  currency: string;
  /** Of each currency but the dollar that the conversion used. None, where there was nothing to convert. */
  rates: Rate[];
  /** What became of a remainder that is finer than the token's smallest unit. */
  rounding: 'none' | 'up' | 'down';
};

/** To the nearest unit of the token, and up from a half. `rates` must have each currency but the dollar. */
export function convert(
  { amount, currency, rates }: Omit<Invoice, 'rounding'>,
  token: { currency: string; decimals: number },
): Pick<Invoice, 'rounding'> & { units: bigint } {
  const scaled = (text: string): bigint => orRefuse(parseAmount(text, INVOICE_DECIMALS));
  const dollarsFor = (unit: string): bigint =>
    unit === 'USD' || currency === token.currency
      ? ONE
      : scaled(must(rates.find((rate) => rate.currency === unit)).dollars);

  const dividend = scaled(amount) * dollarsFor(currency) * 10n ** BigInt(token.decimals);
  const divisor = ONE * dollarsFor(token.currency);
  const [units, rest] = [dividend / divisor, dividend % divisor];

  if (rest === 0n) return { units, rounding: 'none' };
  return 2n * rest >= divisor ? { units: units + 1n, rounding: 'up' } : { units, rounding: 'down' };
}

/** `1,200.00 EUR`. */
export function spokenInvoice({ amount, currency }: Pick<Invoice, 'amount' | 'currency'>): string {
  const units = orRefuse(parseAmount(amount, INVOICE_DECIMALS));
  return `${formatAmount(units, INVOICE_DECIMALS)} ${currency}`;
}

export function spokenSource({ feed }: Rate): string {
  return feed
    ? `Chainlink feed ${feed.address} on ${feed.chain}, round ${feed.round} of ${spokenTime(feed.updatedAt)}`
    : 'given by the operator';
}

/** `1 EUR = 1.085 USD (given by the operator)`. */
export function spokenRates(rates: readonly Rate[]): string {
  return listed(
    rates.map((rate) => `1 ${rate.currency} = ${rate.dollars} USD (${spokenSource(rate)})`),
  );
}
