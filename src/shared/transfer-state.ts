// A transfer's state: its status, its stages and its books.

import type { Hex } from 'viem';
import type { Move } from './actions/script.ts';
import { type Money, sum } from './amount.ts';
import type { TxId } from './families/family.ts';
import { FAMILIES } from './families/registry.ts';
import type { RailStage } from './rails.ts';
import type { Asset, Cursor } from './transfer.ts';

export const STATUSES = [
  'planned',
  'sending',
  'in_flight',
  'delivered',
  'refund_pending',
  'refundable',
  'refunded',
  'failed',
  'attention',
] as const;
export type Status = (typeof STATUSES)[number];

export type CommonStage =
  | 'found'
  | 'planned'
  | 'discarded'
  | 'signed'
  | 'reverted'
  | 'cancelled'
  | 'displaced'
  | 'lapsed'
  | 'published'
  | 'funded'
  | 'forwarded'
  | 'fulfilled'
  | 'delivered'
  | 'fell_back'
  | 'proven'
  | 'withdrawn'
  | 'expired'
  | 'refunded';

export type StageName = CommonStage | RailStage;

export type Stage = {
  name: StageName;
  /** ISO 8601: the block's time where there is a block, else the desk's. */
  at: string;
  chain: string | null;
  tx: TxId | null;
  /**
   * Null on TON, where a transaction is final once seen, and for a stage that only a service
   * reports.
   */
  block: number | null;
  /** What the token itself moved at this stage, in base units on that chain. */
  amount: bigint | null;
  /** The rail's own id for the transfer, where this stage is what gave it one. */
  orderId?: string;
  /** On `signed`, which outlasts a reorg: the `orderId` of each `attested` stage that it has had. */
  attestedIds?: string[];
  /** Where a fill was matched by its terms alone: the deposit id and exclusivity time that it named. */
  depositVersion?: string;
  /** The number that a bridge gave the transfer's message on its route. */
  messageNonce?: bigint;
  /** Whom a refund paid, where that was not the account. */
  to?: string;
  /** Where actions ran: all that left their runner. */
  moves?: Move[];
  /** If the actions' output went on to TON: what reached the recipient there. */
  received?: Money[];
  /** Why the actions fell back, or why a service says that this stage failed. */
  reason?: string;
};

/** A funding that is replaced after a reorg may be attested again, and each id can be delivered. */
export function attestedIdsOf(stages: readonly Stage[]): string[] {
  const ids = stages.flatMap(({ name, orderId, attestedIds = [] }) =>
    name === 'attested' && orderId ? orderId : attestedIds,
  );
  return [...new Set(ids)];
}

/** The stage at which the money came out on the destination, whether or not as planned. */
export function isArrival({ name }: Pick<Stage, 'name'>): boolean {
  return name === 'fulfilled' || name === 'delivered' || name === 'fell_back';
}

/** Whether the stage means that the origin transaction paid nothing. */
export function isMiss({ name }: Pick<Stage, 'name'>): boolean {
  return name === 'reverted' || name === 'cancelled' || name === 'displaced' || name === 'lapsed';
}

/** All that the token moved at stages of one name. */
export function totalAt(stages: readonly Stage[], name: StageName): bigint {
  return sum(stages.map((stage) => (stage.name === name ? (stage.amount ?? 0n) : 0n)));
}

/** In the origin's token: left + added = delivered + fees + returned + redirected + held. */
export type Books = {
  left: bigint;
  /** What somebody else sent to the transfer's escrow. */
  added: bigint;
  delivered: bigint;
  fees: bigint;
  /** Refunds to the account itself. */
  returned: bigint;
  held: bigint;
  /** Refunds to an address that is neither the account nor the recipient. */
  redirected: bigint;
  /** The imbalance of that equation: money that left, and is not seen anywhere. */
  unaccounted: bigint;
};

export const RECLAIM_STATES = ['now', 'later', 'returning'] as const;

/** Money that is due back to the account, in the origin's token. */
export type Reclaim = {
  state: (typeof RECLAIM_STATES)[number];
  amount: bigint;
  /** The origin's chain time from which it can be reclaimed, in Unix seconds. */
  from: number;
  /** Where it waits, and so where it comes back. Left out, the origin. */
  end?: keyof Cursor;
  /** The rail is returning it, and the desk has signed nothing for that. */
  byRail?: true;
  /**
   * The escrow opens before `from` if the intent is cancelled. `begun`: it is cancelled, and the
   * proof has yet to arrive.
   */
  early?: 'possible' | 'begun';
};

/** A bridge's own report of a transfer. The four facts are independent, and null is unknown. */
export type Operation = {
  id: string;
  /** The chains that it passes, joined by hyphens. */
  route: string | null;
  outcome: 'success' | 'failed' | null;
  /** Until this is true, even one that was rolled back can still be executed. */
  finalized: boolean | null;
  rollback: boolean;
};

/** What a proof showed as of a final block of the destination. */
export type ProofResult = {
  verdict: 'delivered' | 'never_delivered' | 'open';
  block: { number: number; hash: Hex };
  /** The result is unproven: a node reported it, with no storage proof. */
  hearsay: boolean;
};

/** A transfer's state at the last refresh. */
export type TransferState = {
  status: Status;
  /** The outcome is in a final block. */
  final: boolean;
  /** It is still refreshed. A final delivery, for example, may still await its proof. */
  watched: boolean;
  /** A plain sentence: where the money is, and why. */
  summary: string;
  stages: Stage[];
  originTx: TxId | null;
  refund: { amount: bigint; tx: TxId } | null;
  reclaim: Reclaim | null;
  books: Books;
  operation?: Operation;
  /** Its rail will not carry it unless a later pass tells the service of its deposit, and soon. */
  awaitsDesk?: true;
  /** It only waits to be completed on its destination, which anybody may do. */
  completable?: true;
  /** Its transaction was too large for the nodes, and the desk is to send it again by itself. */
  resending?: true;
  /** It was cancelled because another home paid at an earlier nonce, and may have paid it too. */
  overtaken?: true;
  /** Its refund was sent to its recipient, so sending it again would pay them twice. */
  paidByRefund?: true;
  /** Stored once a proof has contradicted the nodes. Every later refresh is checked against it. */
  ruling?: ProofResult;
  /** One node showed a delivery that tracking does not see. `node` is a hash of its URL. */
  dissent?: { node: string; words: string };
  /** The nodes still contradict that proof, or that node. */
  disputed?: true;
  /** Final blocks show that this payment was not delivered and never can be. */
  undeliverable: boolean;
};

/** Why a transfer waits for a person. `unpaid`: it can be resent, now or once its refund is final. */
export type TransferNeed = 'attention' | 'refundable' | 'unpaid';

/** Whether one of the home's accounts has paid it, and not a stranger whose transfer was found. */
export function isOurs({ stages }: { stages: readonly Stage[] }): boolean {
  return stages.some(({ name }) => name === 'planned' || name === 'signed');
}

export function needOf(standing: TransferState): TransferNeed | null {
  const { status, reclaim, undeliverable } = standing;
  if (status === 'attention') return 'attention';
  if (reclaim?.state === 'now') return 'refundable';
  const isUnpaid = undeliverable || status === 'refunded';
  return isUnpaid && isOurs(standing) && !standing.paidByRefund ? 'unpaid' : null;
}

/** Chain time from funding to delivery. A payment on one chain takes none. */
export function deliverySeconds({ status, stages }: TransferState): number | null {
  const arrival = stages.find(isArrival);
  if (status !== 'delivered' || !arrival) return null;

  const departure = stages.find(({ name }) => name === 'funded') ?? arrival;
  // Two chains' clocks need not agree.
  return Math.max(0, Math.round((Date.parse(arrival.at) - Date.parse(departure.at)) / 1000));
}

/** A stage's transaction, as its own chain's explorers write it. */
export function hashOf(
  { tx, chain }: Pick<Stage, 'tx' | 'chain'>,
  ends: readonly Pick<Asset, 'chain' | 'family'>[],
): string | null {
  const end = ends.find((each) => each.chain === chain);
  return tx && end ? FAMILIES[end.family].showTxId(tx) : tx;
}

/** It failed, but another wallet or home was using the account, and may have made this very payment. */
export function mayBePaidElsewhere({
  status,
  stages,
  overtaken,
}: Pick<TransferState, 'status' | 'stages' | 'overtaken'>): boolean {
  return status === 'failed' && (overtaken || stages.some(({ name }) => name === 'displaced'));
}
