import type { Hex } from 'viem';
import type { Instructions } from '../../../shared/actions/action.ts';
import { isAtPar } from '../../../shared/assets.ts';
import type { RailTerms } from '../../../shared/comparison.ts';
import type { Config } from '../../../shared/config.ts';
import type { Family, TxId } from '../../../shared/families/family.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Candidate } from '../../../shared/routing.ts';
import type { Environment } from '../../../shared/secrets.ts';
import type { Asset, BalanceChange, Offer, Plan, Request } from '../../../shared/transfer.ts';
import type { Stage } from '../../../shared/transfer-state.ts';
import type { SnapshotOn } from '../../chains/adapter.ts';
import type { Reverts } from '../../chains/evm/revert.ts';
import type { SimulationCall } from '../../chains/evm/simulate.ts';
import type { FundingOn } from '../../chains/outbox.ts';
import type { ChainViews } from '../../chains/views.ts';
import type {
  Completing,
  Diagnosing,
  Finding,
  ManualSteps,
  Planning,
  Proofs,
  Refunds,
  Setup,
  Tracking,
} from './capabilities.ts';
import type { Followed, Observation } from './observation.ts';
import type { Services } from './service.ts';

/**
 * One route of a protocol: from one family of chains to another, or to the same. A protocol that
 * joins several pairs has a `Rail` for each, under one name. It holds no state and signs nothing.
 */
export type Rail<Order = unknown, From extends Family = 'evm', To extends Family = 'evm'> = {
  name: string;
  ends: { from: From; to: To };
  /** What its contracts' errors mean. */
  reverts?: Reverts;

  /** Null if it can carry the request. Otherwise the reason, to follow "Eco cannot carry it: ". */
  refusal(request: Request<From, To>, config: Config, instructions?: Instructions): string | null;

  /** What it promises besides the price, for a person to review before signing. */
  terms(plan: Plan<Order, From, To>): RailTerms;
} & Carrier<Order, From, To> &
  // Every member of the rest is optional.
  Planning<From, To> &
  Tracking &
  Refunds<Order, From, To> &
  Completing<Order, From, To> &
  ManualSteps<Order, From, To> &
  Finding<Order, From, To> &
  Diagnosing<Order, From, To> &
  Proofs<Order, From, To> &
  Setup;

export type AnyRail = Rail<unknown, Family, Family>;

/** Each method takes many transfers on one route, and returns its results in the same order. */
export type Carrier<Order, From extends Family, To extends Family> = {
  /** Quotes each request. */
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

  /**
   * `planSimulation` gives each transfer's calls by itself. `fund` bundles them into what is
   * signed.
   */
  planSimulation(
    context: RailContext<From, To>,
    transfers: readonly Carried<Order, From, To>[],
  ): Promise<SimulationPlan[]>;
  fund(
    context: RailContext<From, To>,
    transfers: readonly Estimated<Order, From, To>[],
  ): Promise<FundingOn<From>[]>;

  /**
   * Notifies its service just before these are signed. It may be called again, or for transfers
   * that are never signed.
   */
  commit?(
    context: RailContext<From, To>,
    transfers: readonly Carried<Order, From, To>[],
  ): Promise<void>;

  /** Submits the journalled signature of an `AuthorizationRequest`. It may be called again. */
  submit?(
    context: RailContext<From, To>,
    transfer: Carried<Order, From, To>,
    signature: Hex,
  ): Promise<void>;

  /** Reads the current facts about these transfers. It throws rather than guess. */
  observe(
    context: RailContext<From, To>,
    transfers: readonly Followed<Order, From, To>[],
  ): Promise<Observation[]>;
};

/** Loads a rail's slow libraries only when it is first asked about a transfer. */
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

/**
 * A rail's fee is what it takes less what it pays, so the two tokens must be at par. `carriesEuros`
 * is for a rail whose service prices the very token, with no figure in dollars.
 */
export function refusalToBridge(
  from: Asset,
  to: Asset,
  { carriesEuros = false } = {},
): string | null {
  if (from.chain === to.chain) return `it crosses chains, and this stays on ${from.chain}`;
  if ([from, to].some(({ kind }) => kind && kind !== 'euro')) return 'it carries only stablecoins';
  if (!isAtPar(from, to))
    return `${from.token} is not at par with ${to.token}, and Waybill converts no currency`;

  return from.kind && !carriesEuros ? 'it carries only dollar stablecoins' : null;
}

/** The terms of a rail that brings money back by itself, and names no time. */
export function returningTo(chain: string): RailTerms {
  return { seconds: null, refund: { by: 'rail', chains: [chain], from: null }, unverified: [] };
}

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
  refundedIn(tx: TxId): Promise<{ plan: Plan; stages: readonly Stage[] }[]>;
};

export type Terms = {
  rewardBps: number | undefined;
  /** The check-up's quote, whose recipient is made up and need not be payable. */
  isTrial?: true;
  /** Those of `orderIds` that the journal has used before. */
  taken(orderIds: readonly string[]): Promise<Set<string>>;
  /** The one that the operator would prefer, where a rail has several speeds. Left out, the first. */
  choose?<T extends Candidate>(request: Request, candidates: readonly T[]): T;
  /** Called as each request gets its price. */
  priced(): void;
};

export type Carried<Order = unknown, From extends Family = 'evm', To extends Family = 'evm'> = {
  id: string;
  plan: Plan<Order, From, To>;
};

/** `gas` is what the origin's simulation used, or else the allowance in its `SimulationCall`. */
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

/** `destination` is null if the origin's call already pays the recipient. */
export type SimulationPlan = {
  origin: SimulationCall | Checked;
  destination: SimulationCall | Checked | 'unavailable' | null;
};
