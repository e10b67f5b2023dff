import type { Money } from './amount.ts';
import type { TransferNeed } from './transfer-state.ts';
import type { BatchView, TransferView } from './views.ts';

/** What one account holds on one chain, or why that could not be read. */
export type AccountBalances = { account: string; address: string; chain: string } & (
  | { tokens: Money[]; gas: GasBalance }
  | { trouble: string }
);

export type GasBalance = Money & {
  /** About how many transfers it pays for at today's fees. Null where gas is free. */
  transfers: number | null;
  /** The account has tokens to send here, and gas for only a few transfers. */
  low: boolean;
};

/** Some transfers, and their exact sum in each token. */
export type Tally = { transfers: number; amounts: Money[] };

export type Totals = {
  /** `sending` and `in_flight`, at what their recipients will get. */
  onTheWay: Tally;
  /** In escrow and owed to the account, whether or not it can be reclaimed yet. */
  dueBack: Tally;
  /** Transfers that progress only while a desk is running: approved, and not yet mined. */
  unsent: number;
};

/** Delivered transfers, by the UTC day on which they were signed. */
export type Activity = {
  /** Oldest first, with an entry for every day. `day` is like `2026-03-01`. */
  days: (Tally & { day: string })[];
  /** All those days together, with the volatile tokens and what `also` adds, which `days` leaves out. */
  total: Tally;
  rails: RailRecord[];
};

export type RailRecord = {
  rail: string;
  transfers: number;
  /** Chain time from funding to delivery: the median and the 90th percentile. */
  seconds: { median: number; slow: number };
  /** The rail's fees over the amounts delivered, in basis points. Gas is not in it. */
  feeBps: number;
};

/**
 * A draft that can be sent, has errors, waits for approvers or was rejected by one; a paused batch;
 * and a batch with held transfers or stopped parts.
 */
export type BatchNeed =
  'review' | 'blocked' | 'submitted' | 'rejected' | 'paused' | 'held' | 'stopped';

/**
 * Something that waits for a person. `since` is when it was planned, and a batch's `amounts` are what
 * it has yet to sign. `refund_not_final` becomes `unpaid` once it is safe to pay again.
 */
export type Need = { amounts: Money[]; since: string } & (
  | { kind: TransferNeed | 'refund_not_final'; transfer: TransferView }
  | { kind: BatchNeed; batch: BatchView }
  | {
      kind: 'rule';
      rule: { id: string; name: string; kind: 'schedule' | 'float'; message: string };
    }
);

const NEED_LABELS: Record<Need['kind'], string> = {
  attention: 'Did not go as planned',
  refundable: 'Can be reclaimed',
  unpaid: 'Recipient not paid',
  refund_not_final: 'Refund not yet final',
  review: 'Awaits review',
  blocked: 'Has errors',
  submitted: 'Awaits approval',
  rejected: 'Rejected',
  held: 'Has held transfers',
  stopped: 'Has stopped parts',
  paused: 'Paused',
  rule: 'Cannot run',
};

export function labelOfNeed(need: Need): string {
  const verdict = 'transfer' in need && need.transfer.resendAdvice?.verdict;
  if (need.kind === 'unpaid' && verdict === 'unknown') return 'May still be owed';
  if (need.kind === 'refundable' && verdict === 'wait') return 'Late, and may still arrive';
  return NEED_LABELS[need.kind];
}

/** Largest first, and oldest first among equals. */
export type Needs = { needs: Need[]; total: number };
