// What moved in and out of an account, and what it held, in final blocks.

import type { Money } from '../../shared/amount.ts';
import type { AddressOn, Family, TxId } from '../../shared/families/family.ts';
import type { SnapshotOn } from './adapter.ts';

/**
 * A point in an account's history: a block, a slot, or on TON a logical time. It includes all that
 * happened there. `time` is in Unix seconds.
 */
export type Position = { block: number; time: number };

/** One change of a listed token or of the native coin. `amount` is signed, and never zero. */
export type AccountMovement = Money &
  Position & {
    /** As a transfer's stages and a transaction's outcome spell it. */
    tx: TxId;
    /** On TON: other transactions of the same trace, by which a stage may name it. */
    related?: TxId[];
    counterparty: string | null;
    /** It paid the chain itself: gas, energy, rent, or what a TON message used up on its way. */
    isGas?: true;
  };

/** Of the native coin, and of each listed token that is not a collection. */
export type BalancesAt = Position & { balances: Money[] };

export type HistoryPage = { movements: AccountMovement[]; reached: Position };

export type HistoryQuery<F extends Family> = {
  holder: AddressOn<F>;
  after: Position;
  until: Position;
  /** The journal's transactions of the holder in some blocks. No log shows their gas or their coin. */
  signedIn(after: number, until: number): Promise<TxId[]>;
};

export type AccountHistory<F extends Family> = {
  /** At the latest final position. It is read from the chain's state, and never added up from movements. */
  latest: (chain: SnapshotOn<F>, holder: AddressOn<F>) => Promise<BalancesAt>;
  /** The last position before a time, which may be in the future. It is never past the final one. */
  before: (chain: SnapshotOn<F>, holder: AddressOn<F>, time: number) => Promise<Position>;
  /** Null where the node keeps no state that old. */
  balancesAt: (chain: SnapshotOn<F>, holder: AddressOn<F>, at: Position) => Promise<Money[] | null>;
  /**
   * Oldest first, a page at a time. Each page is whole up to `reached`, so a scan can go on from
   * there, and the last page reaches `until`. It throws rather than leave a gap.
   */
  movements: (chain: SnapshotOn<F>, query: HistoryQuery<F>) => AsyncIterable<HistoryPage>;
};
