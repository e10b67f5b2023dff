import type { Entry } from '../../../chains/ton/history.ts';
import type { Discovery } from '../search.ts';
import type { TonOrder } from './order.ts';
import type { Dispatch, Sending } from './sendings.ts';

/** Recognises a bridge's transfers among the transactions of one TON chain. */
export type BridgeReader = {
  /** The transfers that one of the bridge's own transactions serves. Null for any other transaction. */
  servedBy(entry: Entry): Promise<Discovery[] | null>;
  isForBridge(sending: Sending): boolean;
  /** Takes a dispatch of messages that are all for the bridge. */
  transfersIn(dispatch: Dispatch): Promise<Discovery<TonOrder, 'ton'>[]>;
};
