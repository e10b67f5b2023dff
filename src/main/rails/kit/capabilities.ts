// What a rail may do besides carrying transfers. The desk offers a feature only where a rail has it.

import type { Address, Hex, TypedDataDefinition } from 'viem';
import type { CaseFile } from '../../../shared/case-file.ts';
import type { Config } from '../../../shared/config.ts';
import type { Family } from '../../../shared/families/family.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { DeliveryProof, PolymerProof, Verification } from '../../../shared/proofs.ts';
import type { Asset, Plan, Request } from '../../../shared/transfer.ts';
import type { TransferOptions } from '../../../shared/transfer-options.ts';
import type { StageName } from '../../../shared/transfer-state.ts';
import type { SnapshotOn } from '../../chains/adapter.ts';
import type { Call } from '../../chains/evm/call.ts';
import type { Deployment } from '../../chains/evm/own-contracts.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import type { FundingOn } from '../../chains/outbox.ts';
import type { ChainViews } from '../../chains/views.ts';
import type { TokenMove } from '../../journal/model/records.ts';
import type { RailChecks } from './checks.ts';
import type { RailDiagnosis } from './diagnosis.ts';
import type { End } from './observation.ts';
import type { Carried, RailContext } from './rail.ts';
import type { ReadDeposit, Remedies } from './remedies.ts';
import type { Diagnostics, Discovery, Examined, Landed, Search, SearchKey } from './search.ts';
import type { BridgeReader } from './ton/bridge-reader.ts';

export type Planning<From extends Family, To extends Family> = {
  /** The transfer options that it can carry. */
  riders?: readonly (keyof TransferOptions)[];
  /** It honours a request's `gatherSeconds`. */
  suitsSafe?: true;
  /** Its calls on the origin are longer than a Ledger can sign. */
  tooLongForLedger?: boolean;
  /** On Solana it creates no token account, so it cannot pay a wallet that has none. */
  needsTokenAccount?: boolean;
  /** The most transfers that it can quote and have signed before the first quote expires. */
  waveSize?(config: Config): number;
  /** Its own contracts on a chain. Tokens that are simply sent to one are lost. */
  contractsOn?(chain: string, config: Config): string[] | Promise<string[]>;
  /** Where it runs actions, if that is not on the destination. */
  actionTarget?(
    views: ChainViews,
    config: Config,
    request: Request<From, To>,
  ): Promise<ActionTarget>;
  /**
   * The chains that it pays, where that is not all of their family. Before a payment to one of them,
   * the account's history is checked on this route's origins too.
   */
  destinations?(config: Config): string[];
};

export type Tracking = {
  /** Its service waits to be told of a deposit, by the pass that sees it in a block. */
  startedByDesk?: true;
  /** The order of its stages, where that is not the usual one. It must list all that it reports. */
  stageOrder?: readonly StageName[];
};

/** A rail has none of these if there is never anything for the desk to reclaim. */
export type Refunds<Order, From extends Family, To extends Family> = {
  /** The call that pays the account back. Anybody may make it. */
  refund?(plan: Plan<Order, From, To>): Call & { gas: bigint };
  /** In place of `refund`, on Tron and Solana. It is simulated, and an error follows "It would fail: ". */
  refundFunding?(
    origin: SnapshotOn<From>,
    transfer: Carried<Order, From, To>,
    caller: string,
  ): Promise<Parsed<RefundFunding<From>>>;
  /** In place of `refund`, where the money waits at `end` in an address that the account signs for. */
  recover?(
    context: RailContext<From, To>,
    plan: Plan<Order, From, To>,
    end: End,
  ): Promise<Parsed<Recovery>>;
};

/** For a rail whose transfers anybody can complete on the destination, and which pays each only once. */
export type Completing<Order, From extends Family, To extends Family> = {
  completion?: {
    /** Nobody else will, so the desk completes its own transfers. Otherwise it is only a remedy. */
    isAutomatic: boolean;
    /** About the most that one costs in the destination's native coin, for a review. */
    costOf(destination: SnapshotOn<To>): Promise<bigint>;
    /** What stops every completion on this route just now, as a clause, for a diagnosis. */
    obstacle?(context: RailContext<From, To>): Promise<string | null>;
    /** For transfers that are `completable`. An error is a sentence. The desk simulates the rest. */
    prepare(
      context: RailContext<From, To>,
      transfers: readonly Examined<Order, From, To>[],
      caller: string,
    ): Promise<Parsed<Completion<To>>[]>;
  };
};

export type Completion<F extends Family> = F extends 'evm' ? Call & { gas: bigint } : FundingOn<F>;

export type ManualSteps<Order, From extends Family, To extends Family> = {
  remedies?: Remedies<Order, From, To>;
  depositAt?: ReadDeposit;
};

export type Finding<Order, From extends Family, To extends Family> = {
  /** Rebuilds the transfers that a key leads to, whoever sent them. One `Rail` of a name is asked. */
  find?(search: Search, key: SearchKey): Promise<Discovery[]>;
  /** As `find`, for a transaction on Tron or Solana, which may be at either end. */
  findIn?(search: Search, landed: Landed): Promise<Discovery[]>;
  /** Reads its transfers out of a TON wallet's messages. Null if it is not set up on that chain. */
  findOnTon?(search: Search, chain: string): Promise<BridgeReader | null>;
  /**
   * For a rail whose `find` has no `orderId`: a key that matches a planned transfer to its found
   * copy, and is unique within the account. By default the terms are compared.
   */
  markOf?(plan: Plan<Order, From, To>): string;
};

export type Diagnosing<Order, From extends Family, To extends Family> = {
  /** Gathers the facts about some funded transfers that only a diagnosis needs. */
  examine?(
    context: RailContext<From, To>,
    transfers: readonly Examined<Order, From, To>[],
  ): Promise<Diagnostics[]>;
  diagnosis?: RailDiagnosis;
};

export type Proofs<Order, From extends Family, To extends Family> = {
  /** Whether each was delivered, as of a final block on which all the destination's nodes agree. */
  prove?(
    context: RailContext<From, To>,
    transfers: readonly Carried<Order, From, To>[],
  ): Promise<DeliveryProof[]>;
  /** Checks a case file's proofs with the file alone. Throws `InvalidProof` at the first that fails. */
  recheck?(
    terms: CaseFile['transfer'],
    delivery: DeliveryProof,
    polymer: PolymerProof | null,
  ): Promise<Rechecked>;
  canAskPolymer?(config: Config): boolean;
  /** Has Polymer prove that a delivery was announced, and checks its proof. */
  requestPolymerProof?(
    context: RailContext<From, To>,
    transfer: Examined<Order, From, To>,
  ): Promise<PolymerProof>;
};

export type Rechecked = Pick<Verification, 'findings' | 'blocks' | 'signers' | 'verdict'> & {
  /** What its proofs take on trust. These are not in `findings`. */
  caveats: string[];
  /** Polymer's proof is of a log by the intent's own prover. */
  announced: boolean;
};

export type Setup = {
  /** The contracts of ours that it needs on a chain, besides those that every chain gets. */
  deployments?(chain: Snapshot, config: Config): Promise<Deployment[]>;
  checks?: RailChecks;
};

/** The token that actions start from, and who gets what they leave. */
export type ActionTarget = { to: Asset<'evm'>; recipient: Address };

/** Its `payment` is what the escrow holds now. */
export type RefundFunding<F extends Family> = Extract<FundingOn<F>, { payment: TokenMove }>;

/** A refund that takes a signed message first. Preparing one changes nothing. */
export type Recovery = {
  /** Who has `amount` of that end's token, and will pay it to the account. */
  holder: Address;
  amount: bigint;
  /** Enough gas for the call. */
  gas: bigint;
  /** Checked to pay the account, and to do nothing else. */
  typedData: TypedDataDefinition;
  /** The call for the account to send, checked likewise. */
  complete(signature: Hex): Promise<Parsed<Call>>;
};
