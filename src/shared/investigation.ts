import { z } from 'zod';
import type { Money } from './amount.ts';
import type { DepositAddress } from './remedy.ts';
import type { TransferView } from './views.ts';

/** What a person can have the desk do about one transfer, each simulated and journalled with a reason. */
export const REMEDIES = [
  'refund',
  'refund-to',
  'cancel-intent',
  'recover-token',
  'top-up',
  'release',
  'challenge',
  'raise-fee',
  'cancel',
  'complete',
] as const;
export type Remedy = (typeof REMEDIES)[number];

/** A next step that the desk can take: a remedy, or the command of that name. */
export type Step = Remedy | 'publish' | 'sync' | 'resend';

/** Scripts rely on these names, and on each `code`: only add to them. */
export type Finding = {
  code: string;
  summary: string;
  /** What to do, in a sentence. */
  next: string;
  step: Step | null;
  /** ISO 8601, in chain time. Null where nothing has to be waited for. */
  earliest: string | null;
};

export type Diagnosis = Finding & {
  /** Where the money is now, in a sentence. */
  where: string;
  evidence: string[];
  /** Other findings, besides the main one. */
  also: Finding[];
  /** Tokens in its escrow that are not its own. */
  strays: (Money & { address: string })[];
  /** All that can be done about it now, the suggested step or not. */
  remedies: Remedy[];
  /** For the customer, ready to send. */
  reply: string;
};

export type Diagnosed = TransferView & { diagnosis: Diagnosis };

/** What a search covered. A place that gave no answer may still hold what was searched for. */
export type Coverage = {
  looked: string[];
  unreached: { place: string; reason: string }[];
  /** What was found that is not a transfer, such as a transaction that reverted. */
  remarks: string[];
};

export type Investigation = Coverage & {
  transfers: Diagnosed[];
  /**
   * If nothing was found: why the text is not a complete hash or address. It is in `remarks` too.
   */
  incomplete?: string;
  /** Where the text has several hashes or addresses: those that led to nothing. */
  unmatched?: string[];
  /** Present where the text is a deposit address. */
  deposits?: DepositAddress[];
};

export const SEARCH_DAYS = 30;

/** In characters: enough for a whole ticket. */
export const LONGEST_INQUIRY = 20_000;

export const inquirySchema = z.object({
  text: z.string().trim().min(1).max(LONGEST_INQUIRY),
  /**
   * How far back the chains' logs are searched. A transaction's hash is found at any age.
   * Left out, it is `SEARCH_DAYS`, or less where a node serves few blocks at a time.
   */
  days: z.int().min(1).max(3_650).optional(),
});
export type Inquiry = z.output<typeof inquirySchema>;

/** The result of `recover` for one account on one chain. */
export type RecoveredChain = {
  account: string;
  chain: string;
  /** Transfers that the journal lacked. */
  found: number;
  /** Unsigned transfers that were dropped, since one that was found has their terms. */
  discarded: number;
  /** Transactions that took tokens from the account, for a recipient who cannot be identified. */
  unexplained: string[];
  /** What is known of the transfers in those, where a rail could be followed. */
  partlyKnown?: { tx: string; transfer: string; message: string }[];
  /** Why the journal still may not pay from this account, or null once it may. */
  behind: string | null;
  /** Set where it may pay tokens, but not yet the native coin: why. */
  coinBehind?: string;
};
