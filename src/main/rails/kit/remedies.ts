// What a person can have a rail's contracts do by hand, besides a plain refund.
import type { Address } from 'viem';
import type { Money } from '../../../shared/amount.ts';
import type { Config } from '../../../shared/config.ts';
import type { Family } from '../../../shared/families/family.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { DepositAddress } from '../../../shared/remedy.ts';
import type { Plan } from '../../../shared/transfer.ts';
import type { Call } from '../../chains/evm/call.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import type { RailContext } from './rail.ts';

/** With enough gas, for when it cannot be simulated. */
export type RemedyCall = Call & { gas: bigint };

/**
 * All except `cancel` are calls on the origin. Only the account may call `refundTo`; the rest are
 * permissionless.
 */
export type Remedies<Order, From extends Family, To extends Family> = {
  refundTo(plan: Plan<Order, From, To>, to: Address): RemedyCall;
  /** Pays the account all that the escrow holds of another token. */
  recoverToken(plan: Plan<Order, From, To>, token: Address): RemedyCall;
  /** Takes from its caller what the escrow lacks and no more, so that a second one takes nothing. */
  topUp(plan: Plan<Order, From, To>): RemedyCall & { spender: Address; sendBy: number };
  /** Pays the solver that the proof names. */
  release(plan: Plan<Order, From, To>): RemedyCall;
  /** `proof` is a view whose first word is zero once the wrong proof is gone. */
  challenge(plan: Plan<Order, From, To>): RemedyCall & { proof: Call };
  /** Calls on the destination that open expired escrows early. Null where the contracts have none. */
  cancel?(
    context: RailContext<From, To>,
    plans: readonly Plan<Order, From, To>[],
  ): Promise<(RemedyCall | null)[]>;
};

export type Deposit = Omit<DepositAddress, 'obstacle'> & {
  /** The call that sends its money on, and how much that is, as simulated. */
  forwarding: Parsed<RemedyCall & { sends: Money }>;
};

/** Null where `address` is not one of the rail's deposit addresses. */
export type ReadDeposit = (
  chain: Snapshot,
  config: Config,
  address: Address,
) => Promise<Deposit | null>;
