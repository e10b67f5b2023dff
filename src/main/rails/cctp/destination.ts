// What differs between the families of chains on which a transfer is minted.
import type { Address, Hex } from 'viem';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Request } from '../../../shared/transfer.ts';
import type { SnapshotOn } from '../../chains/adapter.ts';
import type { Completion } from '../kit/capabilities.ts';
import type { Delivery } from '../kit/delivery.ts';
import type { Followed } from '../kit/observation.ts';
import type { Carried, SimulationPlan } from '../kit/rail.ts';
import type { Contracts } from './definition.ts';
import type { Burn, CctpOrder } from './message.ts';
import type { Attested } from './service.ts';

export type Minting = 'evm' | 'solana';

export type Transfer<To extends Minting = Minting> = Followed<CctpOrder, 'evm', To>;

export type Destination<To extends Minting> = {
  /** An address as a message names it. */
  wordOf(address: string): Hex;
  /** Circle can pause its transmitter and its minter separately, and either stops a mint. */
  isPaused(chain: SnapshotOn<To>, contracts: Contracts): Promise<boolean>;
  /** The token that it mints for one that is burnt. An error is a sentence. */
  tokenFor(
    chain: SnapshotOn<To>,
    contracts: Contracts,
    burn: Pick<Burn, 'sourceDomain' | 'burnToken'>,
  ): Promise<Parsed<string>>;
  /** What a burn must name so that each request's recipient is paid. */
  mintRecipientsOf(
    chain: SnapshotOn<To>,
    requests: readonly Request<'evm', To>[],
  ): Promise<Parsed<Hex>[]>;
  /** The reverse, for a transfer that was found. */
  recipientOf(chain: SnapshotOn<To>, mintRecipient: Hex): Promise<string>;
  /** A blocked recipient is not noticed at the burn, so the mint is tried beforehand. */
  planArrivals(
    chain: SnapshotOn<To>,
    transfers: readonly Carried<CctpOrder, 'evm', To>[],
  ): Promise<SimulationPlan['destination'][]>;

  /** Whether its transmitter would take the signatures of exactly these attesters. */
  accepts(
    chain: SnapshotOn<To>,
    transmitter: string,
    signers: readonly Address[],
  ): Promise<boolean>;
  /** Null for one whose nonce is unused. */
  findMints(
    chain: SnapshotOn<To>,
    wanted: readonly { transfer: Transfer<To>; nonce: Hex }[],
  ): Promise<(Delivery | null)[]>;

  costOf(chain: SnapshotOn<To>): Promise<bigint>;
  completionOf(
    chain: SnapshotOn<To>,
    transfer: Carried<CctpOrder, 'evm', To>,
    attested: Attested,
    caller: string,
  ): Promise<Completion<To>>;
};

/** Ends "…, but". */
export const OTHER_BURN = 'the message that used its nonce was for another burn';
