// What the sequencer and TON's thread tell each other. It is plain data, and loads no TON library.
import type { Address, Hex } from 'viem';
import type { TonAddress } from '../../../shared/families/ton-address.ts';

export type JettonInfo = { name: string; symbol: string; decimals: number };

/** Named by its contract on the chain where it was first issued. */
export type Asset =
  | { kind: 'ton'; amount: bigint }
  | { kind: 'jetton'; master: TonAddress; info: JettonInfo; amount: bigint }
  | { kind: 'nft'; collection: TonAddress; item: bigint }
  | { kind: 'erc20'; token: Address; amount: bigint }
  | { kind: 'erc721'; token: Address; item: bigint };

/** In nanotons. */
export type FeesPaid = {
  roundTrip: boolean;
  protocol: bigint;
  tacExecutor: bigint;
  tonExecutor: bigint;
};

export type TacCall = { target: Address; methodName: string; arguments: Hex; gasLimit: number };

/** One message that TON's CrossChainLayer has logged. An operation has one for each token. */
export type Shard = {
  caller: TonAddress;
  shardsKey: bigint;
  shardCount: number;
  call: TacCall;
  executors: { tac: string[]; ton: string[] };
  assets: Asset[];
  /** Only one shard of an operation carries them. */
  fees: FeesPaid | undefined;
  time: number;
  /** The layer's transaction, in base64. */
  hash: string;
  /** The transactions that led to it. */
  ancestors: string[];
};

export type Payout = { operationId: Hex; parcels: { to: TonAddress; asset: Asset }[] };

export type PayoutProgress = {
  sentAt: number;
  /** Set once the whole trace has run. The hash is that of the layer's own transaction. */
  ended?: { time: number; hash: string; success: boolean };
};

/** In nanotons. TON's CrossChainLayer keeps the second only for a round trip. */
export const PROTOCOL_FEES = { toTac: 10_000_000n, toTon: 20_000_000n };

/** The USDT that is on `tac` from the start, in base units. The JettonProxy holds as much. */
export const BRIDGED_AT_GENESIS = { treasury: 1_000_000_000_000n, keeper: 11_000_000_000_000n };

export const USDT_INFO: JettonInfo = { name: 'Practice Tether USD', symbol: 'USDT', decimals: 6 };

/** The logical time of the last transaction of TON's genesis. config.json needs it before TON boots. */
export const GENESIS_LT = 38_000;
