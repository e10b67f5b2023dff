// Which of the company's ledger accounts each posting goes to, and what the accounting products need.
import { z } from 'zod';

/** By default. A wallet and a category are each a subaccount. */
export const LEDGER_ACCOUNTS = {
  wallet: 'Assets:Wallets',
  transit: 'Assets:In transit',
  positions: 'Assets:Positions',
  own: 'Assets:Between own accounts',
  redirected: 'Assets:Refunds paid elsewhere',
  suspense: 'Assets:Suspense',
  expense: 'Expenses:Payments',
  fees: 'Expenses:Transfer fees',
  gas: 'Expenses:Gas',
  rounding: 'Expenses:Rounding',
  income: 'Income:Receipts',
  dust: 'Income:Dust',
  opening: 'Equity:Opening balances',
} as const;
export type LedgerAccount = keyof typeof LEDGER_ACCOUNTS;

/** Xero goes by `code`, and the others by `name`. */
export type ChartEntry = { name: string; code: string };

const text = z.string().trim().max(200);
export const categorySchema = text.min(1, 'give a category');

export const bookSettingsSchema = z.object({
  /** By the default name. */
  chart: z.array(z.object({ of: z.string(), name: text.min(1), code: text })),
  /** Each classifies what later comes from, or goes to, one address. */
  rules: z.array(
    z.object({
      counterparty: z.string(),
      direction: z.enum(['in', 'out']),
      category: categorySchema,
    }),
  ),
  dateOrder: z.enum(['month-first', 'day-first']),
  xeroTaxRate: text.min(1),
  netsuiteSubsidiary: text,
  /** Who a remittance advice says has paid. */
  payer: text,
});
export type BookSettings = z.output<typeof bookSettingsSchema>;

export const DEFAULT_BOOK_SETTINGS: BookSettings = {
  chart: [],
  rules: [],
  dateOrder: 'month-first',
  xeroTaxRate: 'Tax Exempt',
  netsuiteSubsidiary: '',
  payer: '',
};

export function defaultNameOf(account: LedgerAccount, subaccount: string | null): string {
  return subaccount === null
    ? LEDGER_ACCOUNTS[account]
    : `${LEDGER_ACCOUNTS[account]}:${subaccount}`;
}

export const ENTRY_FORMATS = ['quickbooks', 'xero', 'netsuite', 'hledger'] as const;
export type EntryFormat = (typeof ENTRY_FORMATS)[number];

/** It held the postings of those days, up to the one at `upTo`. */
export type ExportRecord = {
  format: EntryFormat;
  since: string;
  until: string;
  upTo: number;
  entries: number;
};

/** A product takes only so many lines in a file, so there may be several. */
export type ExportedEntries = { files: string[]; entries: number; warnings: string[] };
