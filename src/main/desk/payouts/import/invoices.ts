// Rows that give what is owed in a currency, in place of an amount of the token.
import { formatMoney, parseAmount, plainAmount } from '../../../../shared/amount.ts';
import { grouped, unique } from '../../../../shared/collections.ts';
import {
  CURRENCY_PATTERN,
  convert,
  INVOICE_DECIMALS,
  type Invoice,
  type Rate,
  spokenInvoice,
  spokenRates,
} from '../../../../shared/invoice.ts';
import { type Parsed, quoted } from '../../../../shared/parsed.ts';
import { batchProblem, type Problem, rowProblem } from '../../../../shared/problem.ts';
import type { Row } from '../../../../shared/transfer.ts';
import { counted } from '../../../../shared/words.ts';
import type { Entry } from './sheet.ts';

/** Dollars for one unit of a currency, or why that is not known. */
export type Rates = (currency: string) => Parsed<Rate>;

type Token = { token: string; decimals: number; kind?: string | undefined };

const SIGNS: Record<string, string> = { $: 'USD', US$: 'USD', '€': 'EUR', '£': 'GBP' };

/** Moves each invoice's amount to where amounts are read, with their decimal marks and totals. */
export function withInvoiceAmounts(entries: readonly Entry[]): Entry[] {
  return entries.map((entry) => {
    const { invoice_amount: amount, ...cells } = entry.cells;
    return amount && !cells.amount
      ? { ...entry, cells: { ...cells, amount }, isInvoice: true }
      : entry;
  });
}

function currencyIn(text: string): string {
  return SIGNS[text] ?? text.toUpperCase();
}

function currencyOf({ kind }: Token): string | undefined {
  return kind === undefined ? 'USD' : kind === 'euro' ? 'EUR' : undefined;
}

/** Null for a row whose amount is in its token. */
export function readInvoice(
  { line, cells, isInvoice }: Entry,
  token: Token,
  rates: Rates,
): { amount: bigint; invoice: Invoice } | Problem | null {
  const { amount = '', invoice_amount, invoice_currency, denomination } = cells;
  const written = invoice_currency || (isInvoice && denomination) || '';
  const [currency, paidIn] = [currencyIn(written), currencyOf(token)];
  const refuse = (message: string, column = 'invoice_currency'): Problem =>
    rowProblem({ line }, 'bad_value', message, column);

  if (!isInvoice && ['', paidIn, token.token.toUpperCase()].includes(currency)) return null;
  if (invoice_amount)
    return refuse(
      `The row has an amount of ${token.token}, and an invoice in ${quoted(written)}. Keep one, or say which column to ignore.`,
    );
  if (!CURRENCY_PATTERN.test(currency))
    return refuse(
      written
        ? `${quoted(written)} is not a currency's code, such as EUR.`
        : 'The invoice_currency is missing.',
    );
  if (denomination && currencyIn(denomination) !== currency)
    return refuse(`The amount is in ${quoted(denomination)}, and the invoice in ${currency}.`);
  if (!paidIn)
    return refuse(`${token.token} is no stablecoin, so it cannot pay an invoice.`, 'token');

  const owed = parseAmount(amount, INVOICE_DECIMALS);
  if ('error' in owed) return refuse(owed.error, isInvoice ? 'invoice_amount' : 'amount');

  const used: Rate[] = [];
  for (const each of currency === paidIn ? [] : [currency, paidIn].filter((it) => it !== 'USD')) {
    const rate = rates(each);
    // Under `amount` it may have been converted already. Only a rate that a person gives says that it was not.
    const isDoubtful = !isInvoice && ('error' in rate || rate.value.feed);
    if ('error' in rate || isDoubtful) {
      const why =
        'error' in rate && !isDoubtful
          ? rate.error
          : `The invoice is in ${quoted(currency)}, and the row pays ${token.token}. If the amount is converted already, ignore this column.`;
      const message = `${why} To convert it, give dollars for one ${each} (--rate ${each}=PRICE).`;
      return rowProblem({ line }, 'no_rate', message, 'invoice_currency');
    }
    used.push(rate.value);
  }

  const terms = {
    amount: plainAmount({ amount: owed.value, decimals: INVOICE_DECIMALS }),
    currency,
    rates: used,
  };
  const { units, rounding } = convert(terms, { currency: paidIn, decimals: token.decimals });
  return units > 0n && units < 2n ** 256n
    ? { amount: units, invoice: { ...terms, rounding } }
    : refuse(
        `${spokenInvoice(terms)} comes to no amount that ${token.token} can hold.`,
        'invoice_amount',
      );
}

/** States each conversion once, for whoever approves. */
export function conversionNotes(rows: readonly Row[]): Problem[] {
  const converted = rows.flatMap(({ invoice, part, ...row }) =>
    invoice && !part?.index && (invoice.rates.length > 0 || invoice.rounding !== 'none')
      ? { ...row, invoice, rates: spokenRates(invoice.rates) || 'par' }
      : [],
  );

  return grouped(converted, ({ invoice, rates }) => `${invoice.currency} ${rates}`).map((alike) => {
    const [{ invoice, rates }] = alike;
    const rounded = alike.filter((each) => each.invoice.rounding !== 'none');
    const units = unique(rounded.map((row) => formatMoney({ ...row, amount: 1n })));
    const rounding =
      rounded.length > 0
        ? `That rounds ${counted(rounded.length, 'amount')} to the nearest ${units.join(' or ')}.`
        : 'Nothing is rounded.';
    const message = `This converts ${counted(alike.length, 'invoice')} in ${invoice.currency} at ${rates}. ${rounding}`;
    return batchProblem('converted', message);
  });
}
