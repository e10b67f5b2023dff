// Relay's orders are the same on every route. What differs belongs to one end, and is in its part.
import type { Hex } from 'viem';
import type { AddressOn, ExpiringFamily, TxId } from '../../../shared/families/family.ts';
import type { Request } from '../../../shared/transfer.ts';
import type { Stage } from '../../../shared/transfer-state.ts';
import type { SnapshotOn } from '../../chains/adapter.ts';
import type { Mined } from '../../chains/evm/mined.ts';
import type { FundingOn } from '../../chains/outbox.ts';
import type { Outcome, TokenMove } from '../../journal/model/records.ts';
import type { Place } from '../kit/evidence.ts';
import type { Followed } from '../kit/observation.ts';
import type { Carried, Estimated, RailContext, SimulationPlan } from '../kit/rail.ts';
import type { Landed } from '../kit/search.ts';
import type { RelayConfig } from './definition.ts';
import type { Deposit } from './deposit.ts';
import type { RelayOrder, Served } from './order.ts';
import type { QuotedTransaction } from './service.ts';

export type RelayContext = RailContext<Served, Served>;
export type Tracked<F extends Served = Served> = Followed<RelayOrder, F, Served>;

type TransactionOn<F extends Served> = F extends ExpiringFamily ? Landed<F> : Mined;

/** Each list of results is in the order of its transfers. */
export type Part<F extends Served> = {
  // As the origin.
  /** The desk builds its own deposit. This names the first term in which Relay's differs, or null. */
  changedInSteps: (
    chain: SnapshotOn<F>,
    transactions: readonly QuotedTransaction[],
    deposit: Deposit<F>,
  ) => Promise<string | null>;
  simulateDeposits: (
    chain: SnapshotOn<F>,
    transfers: readonly Carried<RelayOrder, F, Served>[],
  ) => Promise<SimulationPlan['origin'][]>;
  fund: (
    chain: SnapshotOn<F>,
    transfers: readonly Estimated<RelayOrder, F, Served>[],
  ) => Promise<FundingOn<F>[]>;
  /** What left the account for each transfer. The funding of each must have succeeded. */
  observeFunding: (chain: SnapshotOn<F>, transfers: readonly Tracked<F>[]) => Promise<Funding[]>;

  // As the destination.
  /** A sentence for each recipient that the chain could pay, and Relay cannot. */
  refuseRecipients?: (
    chain: SnapshotOn<F>,
    requests: readonly Request<Served, F>[],
  ) => Promise<(string | null)[]>;
  simulateFills: (
    chain: SnapshotOn<F>,
    transfers: readonly Carried<RelayOrder, Served, F>[],
  ) => Promise<SimulationPlan['destination'][]>;
  /** What anybody has paid these payees. It may give more than was asked for. */
  searchPayments: (
    chain: SnapshotOn<F>,
    wanted: readonly Payee<F>[],
  ) => Promise<{ tx: TxId; to: string; amount: bigint }[]>;

  // At either end.
  /** Who holds the tokens that the depository takes. */
  vaultOf: (depository: string) => string;
  readPayouts: (chain: SnapshotOn<F>, leads: readonly Lead<F>[]) => Promise<Payout[][]>;
  /** Null for one that the chain does not show. */
  readTransaction: (chain: SnapshotOn<F>, id: TxId<F>) => Promise<TransactionOn<F> | null>;
  inspect: (transaction: TransactionOn<F>) => Inspected;
};

export type Funding = { stage: Stage; conflict: string | null };

/** Only blocks later than `after` count. */
export type Payee<F extends Served> = { token: AddressOn<F>; payee: AddressOn<F>; after: number };

/** Transactions that may have paid `payee` for an order. */
export type Lead<F extends Served> = Payee<F> & {
  orderId: Hex;
  txs: readonly TxId<F>[];
  /** They were tied to the order before. An id fixes its transaction, so that cannot have changed. */
  tied?: true;
};

/** All that the token paid the payee in one transaction. With `tied`, that names the order. */
export type Payout = Place<Served> & { block: number; amount: bigint; tied: boolean };

/** Anybody's transaction, as far as it may concern Relay. */
export type Inspected = {
  chain: string;
  outcome: Outcome;
  moves: TokenMove[];
  /** As the depository itself recorded them. */
  depositsTo(depository: string): Recorded[];
  /** The order's id behind a token's own `transfer`. */
  tag(): Promise<Hex | null>;
  /** The ids that it carries in the way of a fill or a refund. */
  ordersNamed(settings: RelayConfig): Promise<Hex[]>;
};

export type Recorded = Pick<Deposit<Served>, 'id' | 'account' | 'token' | 'amount'>;
