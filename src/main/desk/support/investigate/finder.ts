import type { Hex } from 'viem';
import type { AddressOn, Family, TxId } from '../../../../shared/families/family.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { Scan } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import type { Desk } from '../../model/desk.ts';
import type { Found, Recorded } from './search.ts';

/** How transfers that begin on one family of chains are found, whoever sent them. */
export type Finder<F extends Family> = {
  /** Null where no chain of the family has the transaction. */
  byTxId: (search: Recorded, id: TxId<F>) => Promise<Found[] | null>;
  byAddress: (search: Recorded, address: AddressOn<F>) => Promise<Found[]>;

  /** Adds to the journal all that an account paid on a chain, or all in the last `days`. */
  scan: (
    desk: Desk,
    views: ChainViews,
    chain: string,
    account: AddressOn<F>,
    days: number | undefined,
  ) => Promise<Scanned>;
  /** The transactions in which listed tokens, or the coin as far as a node shows, left an account in the last `days`. Null where they are not searched. */
  outflows:
    | ((
        db: Db,
        views: ChainViews,
        chain: string,
        account: AddressOn<F>,
        days: number,
      ) => Promise<Outflows>)
    | null;
  /** What a scan's `after` counts. */
  scanUnit: string;
  /** How many of the account's transactions wait for a block, as far as a node shows. */
  countPending: (views: ChainViews, chain: string, account: AddressOn<F>) => Promise<number>;
};

type Outflows = {
  sent: { tx: TxId; isCoin: boolean }[];
  /** Why payments of the coin may be missing from `sent`, to follow "because". */
  blindSpot: string | null;
};

export type Scanned = {
  scan: Pick<Scan, 'after' | 'unexplained'>;
  found: number;
  /** No payment was found, but the only evidence for that is the absence of logs. */
  isUnproven?: boolean;
  /** The node could not show every transaction that may have paid the native coin. */
  coinUnread?: true;
  /** The payments of the coin that a history check had seen, and that the journal now holds. */
  coinRecovered?: Hex[];
};
