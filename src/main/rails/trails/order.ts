import type { Address } from 'viem';
import type { TrailsContracts } from './definition.ts';

/** One of an intent's two addresses: a Sequence wallet, which is deployed when it is first used. */
export type Wallet = {
  address: Address;
  /** As pinned when it was quoted, since the address follows from them. */
  contracts: TrailsContracts;
};

export type TrailsOrder = {
  intentId: string;
  /** The JSON that was quoted. Trails refuses to commit any other, so it is kept as text. Empty in one that was found. */
  intent: string;
  /** By the service's clock, in Unix seconds, where it says. */
  createdAt: number | null;
  origin: Wallet;
  destination: Wallet;
  seconds: number | null;
  /** Each address allows only its owner, the quoted calls, and a timed refund to the owner. */
  explained: boolean;
};

/**
 * Whether `part` is the money itself. Fees and change leave an intent's addresses too, and anyone
 * can send dust there, but what is left beside more than half can never pay the recipient.
 */
export function isBulk(part: bigint, whole: bigint): boolean {
  return 2n * part > whole;
}
