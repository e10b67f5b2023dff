import type { Address, Hex } from 'viem';
import { z } from 'zod';
import type { Money } from './amount.ts';
import type { GasCost } from './batch.ts';

/** What one account has lent or deposited in one market. Amounts are in `token`. */
export type Position = Omit<Money, 'amount'> & {
  account: string;
  address: Address;
  chain: string;
  market: string;
  kind: 'aave-v3' | 'erc4626';
  /** The address of `token`. */
  asset: Address;
  /** The token that the account holds for it. */
  receipt: Address;
  /** What the protocol says that it is worth now. */
  value: bigint;
  /** What the journal's transfers put in, less what withdrawals took. Null where it knows of none. */
  principal: bigint | null;
  /** Value less principal. */
  earnings: bigint | null;
  /** The annual rate, before compounding. Null if the protocol does not expose it. */
  rateBps: number | null;
  /** The id of a withdrawal that is signed, and in no block yet. */
  withdrawing: string | null;
};

/** A chain that could not be read is among `troubles`, and its positions are unknown. */
export type Positions = { positions: Position[]; troubles: string[] };

export const withdrawalRequestSchema = z.object({
  market: z.string(),
  /** Each is needed only to tell two positions apart. */
  account: z.string().optional(),
  chain: z.string().optional(),
  token: z.string().optional(),
  /** Whole tokens, or `all`. */
  amount: z.string().trim(),
});
export type WithdrawalRequest = z.output<typeof withdrawalRequestSchema>;

export type WithdrawalPreview = {
  position: Position;
  /** What the simulation brought to the account. */
  amount: bigint;
  gas: GasCost;
  /** A withdrawal must quote this nonce, so that repeating the request withdraws only once. */
  nonce: number;
};

export type WithdrawalView = {
  id: string;
  chain: string;
  account: Address;
  status: 'sending' | 'withdrawn' | 'failed';
  tx: Hex | null;
  /** What the token's own log shows to have reached the account, once it has. */
  received: Money | null;
};
