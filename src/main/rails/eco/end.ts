// What a family of chains supplies to be either end of an intent. A route is any two of these.

import type { Hex } from 'viem';
import type { PlannedScript } from '../../../shared/actions/script.ts';
import type { AddressOn, ExpiringFamily } from '../../../shared/families/family.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Request } from '../../../shared/transfer.ts';
import type { SnapshotOn } from '../../chains/adapter.ts';
import type { ReceiptOn } from '../../chains/expiring/receipts.ts';
import type { FundingOn } from '../../chains/outbox.ts';
import type { Outcome } from '../../journal/model/records.ts';
import type { RefundFunding } from '../kit/capabilities.ts';
import type { Followed, Observation } from '../kit/observation.ts';
import type { Carried, Estimated, RailContext, SimulationPlan } from '../kit/rail.ts';
import type { Diagnostics, Search } from '../kit/search.ts';
import type { EcoFamily, EcoOrder, Hashes, Intent, Reward, Route } from './terms.ts';

export type Leaving<F extends EcoFamily> = Carried<EcoOrder<F, EcoFamily>, F, EcoFamily>;
export type Arriving<F extends EcoFamily> = Carried<EcoOrder<EcoFamily, F>, EcoFamily, F>;

export type FollowedFrom<F extends EcoFamily> = Followed<EcoOrder<F, EcoFamily>, F, EcoFamily>;
export type FollowedTo<F extends EcoFamily> = Followed<EcoOrder<EcoFamily, F>, EcoFamily, F>;

export type End<F extends EcoFamily> = Origin<F> &
  Destination<F> & {
    /** Whether each responds as that kind of contract. */
    answers(
      chain: SnapshotOn<F>,
      portal: AddressOn<F>,
      prover: AddressOn<F>,
    ): Promise<{ portal: boolean; prover: boolean }>;
    /** The Portal that a prover says it serves, where it says so. */
    portalServedBy?(chain: SnapshotOn<F>, prover: AddressOn<F>): Promise<string | null>;
  };

type Origin<F extends EcoFamily> = {
  vaultsOf(
    chain: SnapshotOn<F>,
    portal: AddressOn<F>,
    intents: readonly (Intent<F, EcoFamily> & Hashes)[],
  ): Promise<AddressOn<F>[]>;
  planFunding(
    chain: SnapshotOn<F>,
    transfers: readonly Leaving<F>[],
  ): Promise<SimulationPlan['origin'][]>;
  fund(
    chain: SnapshotOn<F>,
    transfers: readonly Estimated<EcoOrder<F, EcoFamily>, F, EcoFamily>[],
  ): Promise<FundingOn<F>[]>;
  /** It leaves out the stages that are settled. */
  observeOrigin(
    chain: SnapshotOn<F>,
    transfers: readonly FollowedFrom<F>[],
  ): Promise<Observation[]>;
  examineVaults(chain: SnapshotOn<F>, transfers: readonly Leaving<F>[]): Promise<ExaminedVault[]>;
  /** Off EVM chains, as a rail's `refundFunding`. */
  refundFunding?(
    chain: SnapshotOn<F>,
    transfer: Leaving<F>,
    caller: AddressOn<F>,
  ): Promise<Parsed<RefundFunding<F>>>;
};

type Destination<F extends EcoFamily> = {
  /** For each request, the calls by which the Executor pays it an amount. */
  callsFor(
    chain: SnapshotOn<F>,
    portal: AddressOn<F>,
    requests: readonly Request<EcoFamily, F>[],
  ): Promise<((amount: bigint) => Route<F>['calls'])[]>;
  /** For each request, a sentence if no intent can pay its recipient. */
  whyUnpayable?(
    chain: SnapshotOn<F>,
    requests: readonly Request<EcoFamily, F>[],
  ): Promise<(string | null)[]>;
  planFulfilment(
    chain: SnapshotOn<F>,
    transfers: readonly Arriving<F>[],
  ): Promise<SimulationPlan['destination'][]>;
  observeDestination(
    context: RailContext<EcoFamily, F>,
    transfers: readonly FollowedTo<F>[],
  ): Promise<Fulfilment[]>;
  /** The transactions that sent the proofs of these. */
  proofsSent(
    chain: SnapshotOn<F>,
    filled: readonly Filled<F>[],
  ): Promise<{ intentHash: Hex | undefined; tx: string }[]>;
  /** The contract that runs a Portal's calls, where the Portal's address gives it. */
  executorOf?(portal: AddressOn<F>): AddressOn<F>;
  /** Whom somebody's route pays, and how much. */
  paymentIn(chain: () => Promise<SnapshotOn<F>>, route: Route<F>): Promise<Payment>;
};

export type Fulfilment = Pick<Observation, 'stages' | 'conflict'> & { cancelled?: boolean };

/** `block` is that of its fulfilment. */
export type Filled<F extends EcoFamily> = EcoOrder<EcoFamily, F> & { block: number };

/** With no `amount`, it runs other calls than a payment. `inexact` is as in a `Discovery`. */
export type Payment = {
  recipient: string;
  amount?: bigint;
  inexact?: true;
  script?: PlannedScript;
};

export type ExaminedVault = Pick<Diagnostics, 'strays' | 'markedRefunded'> & {
  balance: bigint | undefined;
  /** The chain that its proof names: zero with no proof, and null if the prover does not answer. */
  provenOn: bigint | null;
  proofType?: string | null | undefined;
};

/** An intent as its origin announced it. `funding` is the transaction that began it. */
export type Publication<F extends EcoFamily = EcoFamily> = {
  portal: AddressOn<F>;
  intentHash: Hex;
  destination: bigint;
  route: Hex;
  reward: Reward<F>;
  funding: Outcome;
};

/** How intents are found on Tron and Solana, at any of `portals`. */
export type Finder<F extends ExpiringFamily> = {
  /** `named` are the intents of other transactions that this one concerns. */
  inReceipt(
    search: Search,
    chain: SnapshotOn<F>,
    portals: readonly string[],
    receipt: ReceiptOn<F>,
  ): Promise<{ published: Publication<F>[]; named: Hex[] }>;
  withHashes(
    search: Search,
    chain: SnapshotOn<F>,
    portals: readonly string[],
    hashes: readonly Hex[],
  ): Promise<Publication<F>[]>;
};
