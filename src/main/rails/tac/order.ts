import type { Address } from 'viem';
import { must } from '../../../shared/collections.ts';
import type { TonAddress } from '../../../shared/families/ton-address.ts';
import type { Call } from '../../chains/evm/call.ts';
import type { TonOrder } from '../kit/ton/order.ts';

/** The CrossChainLayer on each chain, as the Settings contracts named it when the offer was made. */
export type Layers = { ton: TonAddress; tac: Address };

/** Other senders' keys can clash, so a found transfer has its key here, and no `orderId`. */
type Keyed = { shardsKey?: string };

/** The plan's `orderId` is its shards key, which the journal never lets two transfers share. */
export type FromTonOrder = TonOrder &
  Keyed & {
    layers: Layers;
    /** What it pays the two executors, in nanotons. */
    executorFees: { tac: bigint; ton: bigint };
  };

export type ToTonOrder = Keyed & {
  layers: Layers;
  call: Call;
  /** The logical time of TON's layer before it was sent. */
  since: bigint;
};

export function shardsKeyOf({ orderId, order }: { orderId: string | null; order: Keyed }): string {
  return must(orderId ?? order.shardsKey);
}
