// What a rail is told of a transfer that is being tracked, and what it reports.

import { UnavailableError } from '../../../shared/errors.ts';
import type { Family, TxId } from '../../../shared/families/family.ts';
import type { Cursor } from '../../../shared/transfer.ts';
import type { Operation, Reclaim, Stage } from '../../../shared/transfer-state.ts';
import type { Outcome } from '../../journal/model/records.ts';
import type { Carried } from './rail.ts';

export type End = keyof Cursor;

export type Followed<
  Order = unknown,
  From extends Family = 'evm',
  To extends Family = 'evm',
> = Carried<Order, From, To> & {
  /** What became of the nonce that was signed for it. */
  funding: Outcome<From>;
  /** The ids of its own attempts. One that a reorg undid may have been acted on. */
  attempts: readonly TxId[];
  /** Evidence up to these blocks is in `settled`, and need not be read again. */
  cursor: Cursor;
  /**
   * The final stages. They include every TON stage that a transaction proves, since TON has no
   * reorgs.
   */
  settled: readonly Stage[];
  /**
   * Every stage of the last pass. One that is not settled is only a hint, since a reorg may undo
   * it.
   */
  lastSeen: readonly Stage[];
  /** The last pass left it needing attention, so whatever showed that must be looked at again. */
  inDoubt: boolean;
  /** The last pass saw, in final blocks, that it can never be delivered. */
  undeliverable: boolean;
  /** Addresses to which the desk has asked for its refund, in place of the account. */
  redirects: readonly string[];
  /** What the rail's service last said of it. */
  operation: Operation | undefined;
};

/** Facts alone. The desk's `judge` turns them into a status. */
export type Observation = {
  /** Every stage that is seen, the settled ones included. */
  stages: Stage[];
  escrow: Escrow | null;
  bridge?: BridgeState;
  operation?: Operation;
  /**
   * Why only some of its stages could be read. It becomes stale, and no other transfer is affected.
   */
  unseen?: string;
  /** A sentence, where money went somewhere else than planned. */
  conflict: string | null;
  /** A sentence, where it was delivered and the recipient has been, or may be, paid again by the rail. */
  excess?: string;
};

/** Where money waits on the origin. Times are chain time, in Unix seconds. */
export type Escrow = {
  balance: bigint;
  /** The destination delivers up to and including this time. */
  deliverBy: number;
  /** The origin refunds from this time. */
  reclaimFrom: number;
  /** Where cancelling it on the destination opens it before then. */
  early?: Reclaim['early'];
  /** The origin holds a proof of delivery, which blocks a refund until the solver is paid. */
  proven: boolean;
  /** A sentence, where nothing can ever take the money out. */
  locked?: string;
};

/** The state of money that a rail carries, and returns, by itself. */
export type BridgeState = {
  /** `returning` and `stopped` are both failures, and only the first brings the money back. */
  state: 'moving' | 'returning' | 'stopped';
  /** A sentence: what it waits for, or why it failed. */
  words: string;
  /** Its refund may go to the recipient on the destination, and not to the account. */
  mayPayRecipient?: boolean;
  /** Nothing more can come of it. */
  closed: boolean;
  /** Final blocks show that it never can be delivered, though its money may not be back yet. */
  undeliverable?: boolean;
  /** The origin's time by which it should have arrived or come back. Left out, an hour after funding. */
  dueBy?: number;
  /** Its service has not picked it up yet, and another pass can still make that happen. */
  awaitsDesk?: boolean;
  /** It can never come back, and so is never `returning`. */
  isOneWay?: true;
  /** All that it lacks is the rail's `completion` on the destination. */
  completable?: boolean;
  /** Where it has stopped in an address from which the desk can `recover` it. */
  heldAt?: End;
};

/** A node's logs contradict its state, so its logs must be read again. */
export class GapInLogs extends UnavailableError {
  override readonly name = 'GapInLogs';

  constructor(chain: string, missing: string) {
    super(`The node of ${chain} gave no log of ${missing}, though its state shows one is due.`);
  }
}
