import { z } from 'zod';
import type { Holding } from './holdings.ts';
import type { LineView } from './statement.ts';
import { type Books, STATUSES, type Status } from './transfer-state.ts';
import { transferQuerySchema } from './views.ts';

/** One transfer, as an accountant needs it. Amounts are base units, of the token that is named before them. */
export type BookEntry = Books & {
  id: string;
  batch: string;
  reference: string | null;
  memo: string | null;
  status: Status;
  final: boolean;
  rail: string;
  recipient: string;
  chain: string;
  token: string;
  decimals: number;
  amount: bigint;
  account: string;
  fromChain: string;
  fromToken: string;
  fromDecimals: number;
  gasToken: string;
  gasDecimals: number;
  /** Its share of its funding's gas, of the approvals before that, and of its refund's. */
  gas: bigint;
  /** The rail's planned fees in the native coin, besides gas. */
  tolls: bigint;
  orderId: string | null;
  originTx: string | null;
  deliveryTx: string | null;
  refundTx: string | null;
  createdAt: string;
  signedAt: string | null;
  fundedAt: string | null;
  deliveredAt: string | null;
  refundedAt: string | null;
  /** What each address got, by delivery or refund, in words. */
  paidTo: string;
  name: string | null;
  category: string | null;
  /** In whole units. Each part of a split payment gives the whole invoice. */
  invoiceAmount: string | null;
  invoiceCurrency: string | null;
  /** Dollars for one unit, such as `EUR=1.085`. */
  rate: string | null;
  rateSource: string | null;
  rounding: string | null;
  payDate: string | null;
};

export const booksQuerySchema = z.object({
  batch: z.string().optional(),
  status: z.array(z.enum(STATUSES)).optional(),
  /** Days in UTC, both included, on which it was signed. */
  since: z.iso.date().optional(),
  until: z.iso.date().optional(),
  /** In place of the above: every transfer that `transfers.list` has for this filter, signed or not. */
  shown: transferQuerySchema.optional(),
  /** The `next` of the page before. */
  after: z.int().min(0).default(0),
});
export type BooksQuery = z.output<typeof booksQuerySchema>;

/** `csv` is the same entries, under a header on the first page. `next` is null on the last. */
export type BooksPage = { entries: BookEntry[]; csv: string; next: number | null };

export type Difference = {
  /** Null for money that left an account in no transfer. */
  transfer: string | null;
  chain: string;
  tx: string | null;
  message: string;
};

export type Reconciliation = {
  /** How many transfers were read afresh. */
  transfers: number;
  differences: Difference[];
  /** Refunds that were paid to another address than the account. The books agree with these. */
  paidElsewhere: (Holding & { transfer: string })[];
  /** What could not be read, and so may hold more differences. */
  troubles: string[];
  /** Where payments of a native coin cannot all be listed. Trying again would not help. */
  blindSpots?: string[];
  /** Money that came in for no transfer, and waits for a category. The balances agree with these. */
  unclassified?: LineView[];
};
