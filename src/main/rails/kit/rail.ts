import type { Address, Hex, TypedDataDefinition } from 'viem';
import type { Instructions } from '../../../shared/actions/action.ts';
import type { RailTerms } from '../../../shared/comparison.ts';
import type { Config } from '../../../shared/config.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import type { Family } from '../../../shared/families/family.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { DeliveryProof, PolymerProof } from '../../../shared/proofs.ts';
import type { Environment } from '../../../shared/secrets.ts';
import type {
  Asset,
  BalanceChange,
  Cursor,
  Offer,
  Plan,
  Request,
} from '../../../shared/transfer.ts';
import type { TransferOptions } from '../../../shared/transfer-options.ts';
import type { Operation, Reclaim, Stage, StageName } from '../../../shared/transfer-state.ts';
import type { SnapshotOn } from '../../chains/adapter.ts';
import type { Call } from '../../chains/evm/call.ts';
import type { Deployment } from '../../chains/evm/own-contracts.ts';
import type { Reverts } from '../../chains/evm/revert.ts';
import type { SimulationCall } from '../../chains/evm/simulate.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import type { FundingOn } from '../../chains/outbox.ts';
import type { ChainViews } from '../../chains/views.ts';
import type { Outcome } from '../../journal/model/records.ts';
import type { RailChecks } from './checks.ts';
import type { RailDiagnosis } from './diagnosis.ts';
import type { ReadDeposit, Remedies } from './remedies.ts';
import type { Diagnostics, Discovery, Examined, Search, SearchKey } from './search.ts';
import type { Services } from './service.ts';

/**
 * A protocol that carries transfers from one family of chains to another, or to the same. One that
 * serves several such pairs has a `Rail` for each, under one name. It holds no state and signs nothing.
 */
export type Rail<Order = unknown, From extends Family = 'evm', To extends Family = 'evm'> = Carrier<
  Order,
  From,
  To
> & {
  name: string;
  ends: { from: From; to: To };
  /** The riders that it can carry. */
  riders?: readonly (keyof TransferOptions)[];
  /** It honours a request's `gatherSeconds`. */
  suitsSafe?: true;
  /** Its service waits to be told of a deposit, by the pass that sees it in a block. */
  startedByDesk?: true;
  /** What its contracts' errors mean. */
  reverts?: Reverts;

  /** The most transfers that it can quote and have signed before the first quote expires. */
  waveSize?(config: Config): number;

  /** What it promises of a transfer beside the price, for a person to weigh before signing. */
  terms(plan: Plan<Order, From, To>): RailTerms;

  /** Its own contracts on a chain. Tokens that are simply sent to one are lost. */
  contractsOn?(chain: string, config: Config): Address[];

  /** The contracts of ours that it needs on a chain, besides those that every chain gets. */
  deployments?(chain: Snapshot, config: Config): Promise<Deployment[]>;

  /** Can you carry this? Null for yes, else the reason, to follow "eco cannot carry it: ". */
  refusal(request: Request<From, To>, config: Config, instructions?: Instructions): string | null;

  /** Where it runs actions, if that is not on the destination. */
  venue?(views: ChainViews, config: Config, request: Request<From, To>): Promise<Venue>;

  /** Rebuilds the transfers that a clue leads to, whoever sent them. One `Rail` of a name is asked. */
  find?(search: Search, searchKey: SearchKey): Promise<Discovery[]>;

  /**
   * Where `find` can give no `orderId`: what a planned transfer shares with its rebuilt self, and
   * with no other of its account. Left out, its terms have to do.
   */
  markOf?(plan: Plan<Order, From, To>): string;

  /** Takes a closer look at some funded transfers, for their diagnosis. */
  examine?(
    context: RailContext<From, To>,
    transfers: readonly Examined<Order, From, To>[],
  ): Promise<Diagnostics[]>;

  /** Were these delivered? A final block answers, on which all the destination's nodes agree. */
  prove?(
    context: RailContext<From, To>,
    transfers: readonly Carried<Order, From, To>[],
  ): Promise<DeliveryProof[]>;

  /** Has Polymer prove that a delivery was announced, and checks its proof. */
  requestPolymerProof?(
    context: RailContext<From, To>,
    transfer: Examined<Order, From, To>,
  ): Promise<PolymerProof>;

  /** The call, which anybody may make, that pays the account back. Left out where there is never anything for the desk to reclaim. */
  refund?(plan: Plan<Order, From, To>): Call & { gas: bigint };

  stageOrder?: readonly StageName[];
  checks?: RailChecks;
  diagnosis?: RailDiagnosis;
  canAskPolymer?(config: Config): boolean;

  remedies?: Remedies<Order, From, To>;
  depositAt?: ReadDeposit;

  /** In place of `refund`, where the money waits at `end` in an address that the account signs for. */
  recover?(
    context: RailContext<From, To>,
    plan: Plan<Order, From, To>,
    end: End,
  ): Promise<Parsed<Recovery>>;
};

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

export type End = keyof Cursor;

export type AnyRail = Rail<unknown, Family, Family>;

/** Each question is about many transfers on one lane, and the answers come in their order. */
export type Carrier<Order, From extends Family, To extends Family> = {
  /** At what price? */
  offer(
    context: RailContext<From, To>,
    requests: readonly Request<From, To>[],
    terms: Terms,
  ): Promise<Parsed<Offer<Order>>[]>;

  /** The least that `spend` buys of `to`, where its service quotes an exact input. It is not signed. */
  yieldOf?(
    context: RailContext<From, To>,
    request: Request<From, To>,
    spend: bigint,
  ): Promise<Parsed<bigint>>;

  /** What must be signed? `planSimulation` shows each transfer by itself, and `fund` puts them together. */
  planSimulation(
    context: RailContext<From, To>,
    transfers: readonly Carried<Order, From, To>[],
  ): Promise<SimulationPlan[]>;
  fund(
    context: RailContext<From, To>,
    transfers: readonly Estimated<Order, From, To>[],
  ): Promise<FundingOn<From>[]>;

  /** What its service must be told just before these are signed. It may be told again, or in vain. */
  commit?(
    context: RailContext<From, To>,
    transfers: readonly Carried<Order, From, To>[],
  ): Promise<void>;

  /** Hands over the signature of an `AuthorizationRequest`, from the journal. It may be handed over again. */
  submit?(
    context: RailContext<From, To>,
    transfer: Carried<Order, From, To>,
    signature: Hex,
  ): Promise<void>;

  /** What do you see of these transfers now? It throws rather than guess. */
  observe(
    context: RailContext<From, To>,
    transfers: readonly Followed<Order, From, To>[],
  ): Promise<Observation[]>;
};

/** For a rail whose libraries are slow to load: they are, only once it is asked about a transfer. */
export function loadedOnUse<Order, From extends Family, To extends Family>(
  load: () => Promise<Carrier<Order, From, To>>,
): Carrier<Order, From, To> {
  return {
    offer: async (...args) => (await load()).offer(...args),
    planSimulation: async (...args) => (await load()).planSimulation(...args),
    fund: async (...args) => (await load()).fund(...args),
    observe: async (...args) => (await load()).observe(...args),
  };
}

/** For a rail between EVM chains. Its price, and the cap on that, take two tokens to be at par. */
export function refusalToBridge(from: Asset, to: Asset): string | null {
  if (from.chain === to.chain) return `it crosses chains, and this stays on ${from.chain}`;
  return from.kind || to.kind ? 'it carries only stablecoins' : null;
}

/** The terms of a rail that brings money back by itself, and names no time. */
export function returningTo(chain: string): RailTerms {
  return { seconds: null, refund: { by: 'rail', chains: [chain], from: null }, unverified: [] };
}

/** The token that actions start from, and who gets what they leave. */
export type Venue = { to: Asset<'evm'>; recipient: Address };

/** The two ends of some transfers, each at one moment. On one chain, they are the same. */
export type RailContext<From extends Family = 'evm', To extends Family = 'evm'> = {
  origin: SnapshotOn<From>;
  destination: SnapshotOn<To>;
  config: Config;
  /** For any chain that lies between. */
  views: ChainViews;
  services: Services;
  /** Where a service's key is found. */
  environment: Environment;
  /** The transfers whose refunds the journal has in a transaction, watched or not. */
  refundedIn(tx: Hex): Promise<{ plan: Plan; stages: readonly Stage[] }[]>;
};

export type Terms = {
  rewardBps: number | undefined;
  /** Those of `orderIds` that the journal has used before. */
  taken(orderIds: readonly string[]): Promise<Set<string>>;
  /** Called as each request gets its price. */
  priced(): void;
};

export type Carried<Order = unknown, From extends Family = 'evm', To extends Family = 'evm'> = {
  id: string;
  plan: Plan<Order, From, To>;
};

/** `gas` is what its origin scene used, or else that scene's own allowance. */
export type Estimated<
  Order = unknown,
  From extends Family = 'evm',
  To extends Family = 'evm',
> = Carried<Order, From, To> & { gas: bigint };

/** An end that cannot be run, and that the rail has checked against the chain's state instead. */
export type Checked = {
  changes: BalanceChange[] /** A sentence. */;
  error: string | null;
  note: string;
};

/** `destination` is null where the origin's scene already pays the recipient. */
export type SimulationPlan = {
  origin: SimulationCall | Checked;
  destination: SimulationCall | Checked | 'unavailable' | null;
};

export type Followed<
  Order = unknown,
  From extends Family = 'evm',
  To extends Family = 'evm',
> = Carried<Order, From, To> & {
  /** What became of the nonce that was signed for it. */
  funding: Outcome;
  /** Evidence up to these blocks is in `settled`, and need not be read again. */
  cursor: Cursor;
  /** Those of TON's that a transaction shows are among them, since nothing there is undone. */
  settled: readonly Stage[];
  /** Every stage of the last pass. One that is not settled is only a lead, since it may be undone. */
  lastSeen: readonly Stage[];
  /** The last pass left it needing attention, so whatever showed that must be looked at again. */
  inDoubt: boolean;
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
  /** Why only a part of its way could be seen. It is stale, and no other transfer is held up. */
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
  /** The origin holds a proof of delivery, which bars a refund until the solver is paid. */
  proven: boolean;
  /** A sentence, where nothing can ever take the money out. */
  locked?: string;
};

/** How it stands with money that a rail carries, and brings back, by itself. */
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
  /** Its service has yet to take it up, and another pass can still bring that about. */
  awaitsDesk?: boolean;
  /** Where it has stopped in an address from which the desk can `recover` it. */
  heldAt?: End;
};

/** A node's logs and its state tell different stories, so its logs must be read afresh. */
export class GapInLogs extends UnavailableError {
  override readonly name = 'GapInLogs';

  constructor(chain: string, missing: string) {
    super(`The node of ${chain} gave no log of ${missing}, though its state shows one is due.`);
  }
}
