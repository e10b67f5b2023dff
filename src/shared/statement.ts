// An account's movements, as a bank statement lists them. Days and months are in UTC.
import { z } from 'zod';
import type { Money } from './amount.ts';
import type { LedgerAccount } from './chart-of-accounts.ts';

/**
 * `receipt` and `payment` belong to no transfer. `unexplained` is what the chain's balance gained or
 * lost with no movement to show for it.
 */
export type LineKind =
  | 'transfer'
  | 'fee'
  | 'refund'
  | 'gas'
  | 'position'
  | 'receipt'
  | 'payment'
  | 'dust'
  | 'unexplained';

/** `dollars` is for one whole token. */
export type Price = { dollars: string; source: string };

/** One account on one chain. */
export type Wallet = { holder: string; chainId: number };

export function walletKey({ holder, chainId }: Wallet): string {
  return `${holder} ${chainId}`;
}

/** `amount` is signed. Scripts rely on these names: only add to them. */
export type StatementLine = {
  id: string;
  at: string;
  kind: LineKind;
  amount: bigint;
  tx: string | null;
  counterparty: string | null;
  reference: string | null;
  transfer: string | null;
  category: string | null;
};

/** It moves `side` by its amount, and `contra` by the opposite. Only the wallet's side is on a statement. */
export type BookLine = StatementLine &
  Wallet &
  Money & {
    side: 'wallet' | 'transit';
    contra: LedgerAccount;
    /** That of `at`, unless its month was closed before it was known. */
    day: string;
    block: number;
    price: Price | null;
  };

/** The others are explained by a transfer, or by what they are. */
export function takesCategory({ kind, transfer }: StatementLine): boolean {
  return transfer === null && (kind === 'receipt' || kind === 'payment' || kind === 'unexplained');
}

/** Nothing is posted in a closed month. */
export function inOpenMonth(line: BookLine, firstOpenDay: string): BookLine {
  return line.day < firstOpenDay ? { ...line, day: firstOpenDay } : line;
}

export type Named = { account: string; chain: string };

export type LineView = BookLine & Named;

export type PeriodBalances = Named &
  Wallet &
  Omit<Money, 'amount'> & {
    opening: bigint;
    closing: bigint;
    /** Nothing earlier is recorded. */
    beginsAt: string;
    /** The node had no balance that old, so the first one was worked back from a later one. */
    isOpeningDerived: boolean;
    /** The last time at which the lines were compared with the chain's balance. */
    checkedAt: string;
  };

export type Statement = PeriodBalances & {
  /** The chain's own balance at the end of the period. Null where no node could tell it. */
  onChain: bigint | null;
  lines: StatementLine[];
};

export const monthSchema = z
  .string()
  .regex(/^\d{4}-(0[1-9]|1[0-2])$/, 'expected a month such as 2026-03');

/** Both days are included. */
export const periodSchema = z
  .object({ since: z.iso.date().optional(), until: z.iso.date().optional() })
  .refine(({ since = '', until = '9' }) => since <= until, {
    path: ['until'],
    message: 'is before the first day',
  });
export type Period = z.output<typeof periodSchema>;

export const statementQuerySchema = periodSchema.safeExtend({
  account: z.string().optional(),
  chain: z.string().optional(),
  token: z.string().optional(),
});
export type StatementQuery = z.output<typeof statementQuerySchema>;

export type MonthView = {
  month: string;
  balances: (PeriodBalances & { moneyIn: bigint; moneyOut: bigint })[];
  /** In all months. */
  waiting: number;
  /** The tokens of which some lines in the month have no price. */
  unpriced: string[];
  closedThrough: string | null;
  /** In dollars, oldest first, for charts alone. `balance` counts only dollar stablecoins. */
  months: { month: string; balance: number; cost: number }[];
};

export function nextMonth(month: string): string {
  const date = new Date(`${month}-01T00:00:00Z`);
  date.setUTCMonth(date.getUTCMonth() + 1);
  return date.toISOString().slice(0, 7);
}

export function periodOf(month: string): Required<Period> {
  const end = new Date(Date.parse(`${nextMonth(month)}-01`) - 1);
  return { since: `${month}-01`, until: end.toISOString().slice(0, 10) };
}
