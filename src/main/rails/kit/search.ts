// What support needs from a rail: the transfers that match a search key, and their diagnostics.

import type { Money } from '../../../shared/amount.ts';
import type { Config } from '../../../shared/config.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import type { ExpiringFamily, Family } from '../../../shared/families/family.ts';
import type { Environment } from '../../../shared/secrets.ts';
import type { Cursor, Plan } from '../../../shared/transfer.ts';
import type { TransferState } from '../../../shared/transfer-state.ts';
import type { SnapshotOn } from '../../chains/adapter.ts';
import type { Mined } from '../../chains/evm/mined.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import type { ReceiptOn } from '../../chains/expiring/receipts.ts';
import type { ChainViews } from '../../chains/views.ts';
import type { Outcome } from '../../journal/model/records.ts';
import type { Services } from './service.ts';

/** A `transaction` may be from either end. An `id` is any other text, in lower case if it is hex. */
export type SearchKey =
  | { kind: 'transaction'; tx: Mined }
  | { kind: 'id'; id: string }
  | { kind: 'address'; address: string };

/** A transaction that succeeded on Tron or Solana. */
export type Landed<F extends ExpiringFamily = ExpiringFamily> = {
  [Each in F]: { family: Each; chain: SnapshotOn<Each>; receipt: ReceiptOn<Each> };
}[F];

export type Search = {
  config: Config;
  views: ChainViews;
  services: Services;
  environment: Environment;
  /**
   * Runs `work` and records that `place` was searched. A failure is recorded too, and gives no
   * results.
   */
  ask<T>(place: string, work: () => Promise<T[]>): Promise<T[]>;
  /** As `ask`, of some EVM chains at once. Logs are to be read from the block after `after`. */
  onChains<T>(
    names: readonly string[],
    work: (chain: Snapshot, after: number) => Promise<T[]>,
  ): Promise<T[]>;
  /** Says what was seen and cannot be rebuilt, such as a transfer to a chain that config.json lacks. */
  remark(sentence: string): void;
  /**
   * As `remark`, for money that a rail recognises as its own. Nothing in `tx` then counts as a
   * direct payment.
   */
  giveUp(tx: string, sentence: string): void;
  /** How far back a chain's history is read. */
  days: number;
};

/** A transfer as the chains show it, with all that its rail needs to follow and refund it. */
export type Discovery<Order = unknown, From extends Family = Family, To extends Family = Family> = {
  /** Distinguishes it from the other transfers in `funding`: an order's id, or a log's index. */
  key: string;
  /** Left out, `since` is worked out from the funding's block and time. */
  plan: Omit<Plan<Order, From, To>, 'rail' | 'validUntil' | 'sendBy' | 'since' | 'found'> & {
    since?: Cursor;
  };
  /** Of the transaction that began it. */
  funding: Outcome<From>;
  /** It runs calls on arrival, so its `recipient` is only the contract that the money reaches first. */
  opaque?: true;
  /** With `opaque`: the calls name whom they are for, so `recipient` and `amount` are the row's. */
  addressed?: true;
  /** Its `amount` may be more than was asked for, so its terms would not match the row that it paid. */
  inexact?: true;
};

export type Examined<Order = unknown, From extends Family = 'evm', To extends Family = 'evm'> = {
  id: string;
  plan: Plan<Order, From, To>;
  standing: TransferState;
  /** Of the transaction that funded it. */
  outcome?: Outcome<From>;
};

/** Facts that a diagnosis needs, and tracking does not. An absent field means unknown. */
export type Diagnostics = {
  /** Where the money waits on the origin, and how much of its token is there. */
  escrow?: { name: string; address: string; balance?: bigint };
  /** Other tokens in that escrow. */
  strays?: (Money & { address: string })[];
  /** The rail's contract calls it refunded, whatever was moved. */
  markedRefunded?: boolean;
  /** The prover that the origin trusts, and the progress of its proof. */
  proof?: {
    prover: string;
    /**
     * The type that it reports: Hyperlane, Metalayer, Polymer, local, or any other text in quotes.
     */
    kind?: string;
    /** The destination's transaction that sent it. */
    sentIn?: string;
    progress: 'unsent' | 'sent' | 'arrived' | 'unanswerable';
    /** The chain that it names, where that is not the destination. */
    forChain?: number;
  };
  /** The status at the rail's service: normalised in `says`, and verbatim in `word`. */
  service?: {
    name: string;
    says: 'unknown' | 'open' | 'delivered' | 'refunded' | 'failed';
    word: string;
  };
  /** A sentence: an executor will not run it for the fee that it offers. */
  feeTooLow?: string;
  /** A sentence: where assets lie that no rollback will return. */
  stranded?: string;
};

/** A service is asked about this many transfers one by one, and no more. */
export const MOST_ASKED = 20;

type ServiceStatus = Diagnostics['service'];

/**
 * What the service says of each transfer. This is only for diagnosis, so a service that does not
 * answer is ignored.
 */
export async function askServiceStatuses<T>(
  transfers: readonly T[],
  ask: (transfer: T) => Promise<ServiceStatus>,
): Promise<ServiceStatus[]> {
  const asked = transfers.slice(0, MOST_ASKED).map((transfer) =>
    ask(transfer).catch((error: unknown) => {
      if (error instanceof UnavailableError) return undefined;
      throw error;
    }),
  );
  return Promise.all(asked);
}
