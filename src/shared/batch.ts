import { type Money, spokenTotal, sum } from './amount.ts';
import { grouped } from './collections.ts';
import type { Ranking } from './comparison.ts';
import type { Split } from './parts.ts';
import type { Findings } from './problem.ts';
import type { Reading } from './reading.ts';
import type { Screening } from './screening/lists.ts';
import type { NativeFees } from './transfer.ts';
import { counted, listed } from './words.ts';

/** Only an `approved` batch has its planned transfers signed. */
export type Approval = 'draft' | 'approved' | 'paused';

export type BatchSource = 'file' | 'composed' | 'resend' | 'found';

/** What a person chose when planning a file. Each falls back on config.json. */
export type PlanOptions = Reading &
  Split & {
    account?: string;
    /** A chain, or `auto`. */
    from?: string;
    rail?: string;
    /** How a rail is chosen for a row that names none. */
    rank?: Ranking;
    /** No rail that expects to take longer, in seconds, is used. */
    withinSeconds?: number;
    /** Offer solvers this reward, in basis points, and ask for no quote. */
    rewardBps?: number;
    /** Rows without a reference are new payments, even where they repeat earlier ones. */
    again?: boolean;
    /** The discarded batch whose file this one is an edit of. Its authors are this one's too. */
    editOf?: string;
  };

/** What leaves the account in one token on one chain. `amount` includes `fees`. */
export type Debit = Money & {
  chain: string;
  fees: bigint;
  /** The balance now, less what is signed and not yet in a block. */
  before: bigint;
  /** Negative where there is a shortfall. */
  after: bigint;
};

/** With `intoActions`, actions start from the money, and its recipient gets what they leave. */
type Payment = Money & { chain: string; intoActions?: boolean };

/** What arrives in one token on one chain. */
export type Credit = Payment & { transfers: number };

export function totalCredits(payments: readonly Payment[]): Credit[] {
  return grouped(payments, keyOfCredit).map((group) => {
    const [{ chain, token, decimals, intoActions }] = group;
    const amount = sum(group.map((payment) => payment.amount));
    return {
      chain,
      token,
      decimals,
      amount,
      transfers: group.length,
      ...(intoActions && { intoActions }),
    };
  });
}

export function keyOfCredit({ chain, token, intoActions = false }: Payment): string {
  return `${chain} ${token} ${intoActions}`;
}

/** Gas on one chain. `amount` is the most that it can cost at today's fees. */
export type GasCost = Money & {
  chain: string;
  gas: bigint;
  balance: bigint;
  /** What the chain makes the account keep of `balance`, which cannot pay for anything. */
  kept?: bigint;
  signatures: number;
  /** What the same batch pays out in the native coin. It has been taken off `balance`. */
  paid?: bigint;
  /** The part of `amount` that rails charge in the native coin. */
  tolls?: NativeFees;
  /** What `amount` is made of, on chains where it is more than gas times a price. */
  parts?: NativeFees;
  /** It is the gas for completing this many transfers on their destination, which is signed later. */
  completes?: number;
  /** `signatures` counts files for a Safe, whose gas is paid by whoever executes them. */
  bySafe?: true;
};

/** The fees that paying `transfers` from their own `chains`, as `auto` can, would avoid. */
export type Saving = { transfers: number; chains: string[]; fees: Money[] };

export function spokenSaving({ transfers, chains, fees }: Saving): string {
  return `The account already holds enough on ${listed(chains)} for ${counted(transfers, 'transfer')}. Paying from there would save ${spokenTotal(fees)} in fees, not counting gas.`;
}

/** What a person approves: the unsigned transfers of a batch, as simulated. */
export type Review = Findings & {
  /** Identifies the plan. An approval must quote it, and is refused if the plan has changed. */
  digest: string;
  transfers: number;
  signatures: number;
  outflows: Debit[];
  payouts: Credit[];
  gas: GasCost[];
  saving?: Saving;
  /** Absent from a review by release 0.1.0. */
  screening?: Screening;
};

/**
 * Approvers signed the whole plan, so a new review of the remainder would void their signatures.
 */
export function isEndorsed({ warnings }: Pick<Review, 'warnings'>): boolean {
  return warnings.some(({ code }) => code === 'needs_approval');
}

/** The plan exceeds a daily limit, which the account's policy lets its approvers lift. */
export function isOverLimit({ warnings = [] }: Partial<Pick<Review, 'warnings'>>): boolean {
  return warnings.some(({ code }) => code === 'over_limit');
}

/**
 * Whether the review covers exactly what is unsigned now. It does not once a wave has been signed.
 */
export function isReviewCurrent({
  review,
  counts,
}: {
  review: Review;
  counts: { planned?: number };
}): boolean {
  return review.transfers === counts.planned;
}

export function nativeFeesOfReview({ gas }: Review): Money[] {
  return gas.flatMap(({ tolls = [], parts = [], token, decimals }) =>
    [...tolls, ...parts].map(({ amount }) => ({ amount, token, decimals })),
  );
}
