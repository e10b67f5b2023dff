import type { Address } from 'viem';
import { z } from 'zod';
import type { Action } from './actions/action.ts';
import type { Move } from './actions/script.ts';
import type { Money } from './amount.ts';
import type { Submission } from './approval.ts';
import type { Approval, BatchSource, Credit, GasCost, PlanOptions, Review } from './batch.ts';
import type { BatchFigures } from './batch-figures.ts';
import type { Network } from './config.ts';
import type { Contact } from './contact.ts';
import type { Dismissal } from './dismissal.ts';
import { familyByForm } from './families/addresses.ts';
import type { MarketConfig } from './families/evm.ts';
import type { Family, TxId } from './families/family.ts';
import type { Holding } from './holdings.ts';
import type { Invoice } from './invoice.ts';
import type { Awaited, Part } from './parts.ts';
import type { Findings } from './problem.ts';
import type { RailView } from './rails.ts';
import type { Layout } from './reading.ts';
import type { Preference } from './routing.ts';
import type { Asset, NativeFees, Row, Simulation } from './transfer.ts';
import type { TransferOptions } from './transfer-options.ts';
import {
  type Books,
  type Operation,
  RECLAIM_STATES,
  type Reclaim,
  STATUSES,
  type StageName,
  type Status,
} from './transfer-state.ts';

/** `kind` is absent for a dollar stablecoin. */
type TokenView = {
  token: string;
  address: string;
  decimals: number;
  kind?: 'euro' | 'volatile' | 'nft';
};

/** What a transfer is paid from. `spend` includes `fee`. */
export type OriginView = TokenView & { chain: string; chainId: number; spend: bigint; fee: bigint };

/** `Stage` explains the fields. */
export type StageView = {
  name: StageName;
  at: string;
  chain: string | null;
  tx: TxId | null;
  block: number | null;
  amount: bigint | null;
  orderId?: string;
  depositVersion?: string;
  to?: string;
  moves?: Move[];
  received?: Money[];
  reason?: string;
};

/**
 * A transfer as the API and `--json` give it. Scripts rely on these names: only add to them.
 * `TransferState` explains the fields from `status` to `disputed`.
 */
export type TransferView = {
  id: string;
  batch: string;
  line: number;
  reference: string | null;
  memo: string | null;
  /** `Row` explains these. Each is absent where the row has none. */
  name?: string;
  payee?: string;
  category?: string;
  invoice?: Invoice;
  payDate?: string;
  /** Set while it is unsigned, and its `payDate` has not come. */
  notBefore?: string;
  rail: string;
  status: Status;
  final: boolean;
  summary: string;
  stages: StageView[];
  originTx: TxId | null;
  refund: { amount: bigint; tx: TxId } | null;
  reclaim: Reclaim | null;
  books: Books;
  operation?: Operation;
  awaitsDesk?: true;
  /** It only waits to be completed on its destination. */
  completable?: true;
  resending?: true;
  overtaken?: true;
  paidByRefund?: true;
  disputed?: true;
  /** The last look-up failed, so the status is the last one known. */
  stale: boolean;
  staleReason: string | null;
  /** Why it cannot be signed yet, though it is approved: a node or service that it needs is down. */
  held: string | null;
  /** Set on a part of a split payment. `awaits` is what it waits for, while it is unsigned. */
  part?: Part & { awaits: Awaited | null };
  account: string;
  recipient: string;
  chain: string;
  token: string;
  tokenAddress: string;
  decimals: number;
  amount: bigint;
  /** `books`, `refund` and `reclaim` are in this token too. */
  from: OriginView;
  orderId: string | null;
  riders: TransferOptions;
  /** What the rail takes in the origin's native coin. */
  toll: NativeFees;
  /** Null for plain tokens. */
  actions: ActionsView | null;
  simulation: Simulation;
  /** It was rebuilt from the chains, and so has no simulation. */
  found: boolean;
  /** Who holds how much of its money. */
  holdings: Holding[];
  canResend: boolean;
  /** Whether to pay it again. Null where the question does not arise. */
  resendAdvice: ResendAdvice | null;
  dismissal: Dismissal | null;
  /** The later transfer that resent this payment. */
  resentAs: string | null;
  createdAt: string;
};

/** `wait`: it could still be delivered. `unknown`: it never can, but the debt may have been settled otherwise. */
export type ResendAdvice = { verdict: 'safe' | 'wait' | 'unknown' | 'dismissed'; reason: string };

export type ActionsView = {
  list: Action[];
  recipe: string | null;
  fallback: Address | null;
  /** A sentence for each action. */
  titles: string[];
  tokens: Omit<TokenView, 'kind'>[];
  payees: Address[];
  /** What the tokens' logs show that each payee got. Null until the actions have run. */
  received: (Money & { holder: string })[] | null;
};

export type BatchView = {
  id: string;
  name: string;
  source: BatchSource;
  createdAt: string;
  approval: Approval;
  options: PlanOptions;
  /**
   * Its own transfers by status, with discarded ones counted as failed. `figures` has each row's
   * outcome.
   */
  counts: Partial<Record<Status, number>>;
  /** Its own transfers' amounts by chain, without those discarded and without what `also` adds. */
  payouts: Credit[];
  figures: BatchFigures;
  /** As last simulated, so it may cover transfers that have been signed since. */
  review: Review;
  held: Held[];
  /** How many of its unsigned parts are behind one that was not delivered. Absent if none is. */
  stopped?: number;
  /** Its unsigned transfers whose `pay_date` has not come, and when the first is due. */
  dated?: { transfers: number; next: string };
  /** How many of its failed transfers the desk is to send again by itself. */
  resending: number;
  /** Only while it is paused. */
  paused?: { by: string; at: string };
  /** Only while a draft waits for approvers, or stands rejected. */
  submission?: Submission;
};

/** What a cancellation did: how many transfers it discarded, and how many signed ones it tries to stop. */
export type Stopped = { discarded: number; cancelling: number; troubles: string[] };

/** Approved transfers that cannot be signed yet, and why. */
export type Held = { rail: string; reason: string; transfers: number };

/** `layout` is there for a file with a header. `currencies` are those that need a rate. */
export type CheckResult = Findings & { rows: Row[]; layout?: Layout; currencies?: string[] };

/** `batch` is null where the file was refused before anything could be simulated. */
export type PlanResult = Findings & { batch: BatchView | null; transfers: TransferView[] };

/** A transfer that was left out of a resend. With `paid`, its recipient has the money. */
type ResendRefusal = { transfer: string; reason: string; paid: boolean };

export type ResendResult = PlanResult & { refusals: ResendRefusal[] };

export const transferQuerySchema = z.object({
  batch: z.string().optional(),
  /** A payee's id. It finds all that they were paid, at any address that they have had. */
  payee: z.string().optional(),
  /** Who paid: names of the home's accounts, or addresses. */
  accounts: z.array(z.string()).min(1).max(100).optional(),
  /** Days in UTC, both included, on which it was created. */
  since: z.iso.date().optional(),
  until: z.iso.date().optional(),
  status: z.array(z.enum(STATUSES)).optional(),
  chain: z.string().optional(),
  token: z.string().optional(),
  rail: z.string().optional(),
  reclaim: z.enum(RECLAIM_STATES).optional(),
  withActions: z.literal(true).optional(),
  /** The transfers in Needs you, with the unsigned ones of the batches that are there. */
  needsYou: z.literal(true).optional(),
  /** Part of a reference, memo, note or recipient's name, or either end of an id, address or hash. */
  search: z.string().max(200).optional(),
  sort: z.enum(['created', 'amount', 'status']).default('created'),
  direction: z.enum(['asc', 'desc']).default('desc'),
  offset: z.int().min(0).default(0),
  limit: z.int().min(1).optional(),
});
export type TransferQuery = z.output<typeof transferQuerySchema>;

/** A search stops counting some way past its page. `capped` then says that there are more than `total`. */
export type TransferPage = { transfers: TransferView[]; total: number; capped?: true };

export type RefundPreview = {
  /** Where it comes back: what the simulation brought, or else what the escrow holds. */
  refunds: (Money & {
    transfer: string;
    chain: string;
    to: string;
    /** Who pays the gas. */
    caller: string;
    /** `to` is none of the home's accounts. */
    foreign: boolean;
    simulated: boolean;
  })[];
  refusals: { transfer: string; reason: string }[];
  gas: GasCost[];
  /** Look-ups that failed, so there may be more to refund than this shows. */
  troubles: string[];
};

/** The held transfers that were moved to another rail, and why each of the rest was not. */
export type Rerouted = {
  transfers: TransferView[];
  refusals: { transfer: string; reason: string }[];
};

export type SyncReport = {
  /** The batches that schedules and floats made in this pass. */
  made?: string[];
  /** The transfers that were being watched, or were approved and unsigned, as the pass began. */
  open: string[];
  signed: boolean;
  /** Something approved is still unsigned, or something signed has reached no node. */
  sending: boolean;
  /**
   * Something that was to be signed or sent could not be. Failures of other transfers do not count.
   */
  blocked: boolean;
  /** The block time of the fastest chain that anything open is on. Polling sooner shows nothing new. */
  blockSeconds: number;
  troubles: string[];
};

/** An account that has paid from a chain without this journal knowing. */
export type UnknownHistory = { account: string; chain: string; message: string };

export type NetworkView = {
  network: Network;
  chains: {
    name: string;
    family: Family;
    id: number;
    explorer: string | null;
    tokens: TokenView[];
    gasToken: string;
    markets: (MarketConfig & { id: string })[];
  }[];
  accounts: {
    name: string;
    address: Address | null;
    ton: string | null;
    tron: string | null;
    solana: string | null;
    /** It has no key here, so it cannot pay. */
    watched?: true;
  }[];
  defaults: Preference & { account?: string; fromChain?: string };
  rails: string[];
  /** Every rail by name, set up or not. */
  railViews: Record<string, RailView>;
  /** The two chains that the `tac` rail joins. */
  bridge: { ton: string; tac: string } | null;
};

/** `time` is the latest block's, in Unix seconds. Both are null where the node gave no answer. */
export type ChainClock = { chain: string; time: number | null; block: number | null };

export type Note = { at: string; text: string };

/** The first few of each kind that match a search, newest first. */
export type Found = {
  transfers: TransferPage;
  batches: BatchView[];
  contacts: Contact[];
};

/** A view names no family, so its two chains get those of the addresses that it has on them. */
export function endsOfView({
  from,
  account,
  chain,
  recipient,
}: TransferView): Pick<Asset, 'chain' | 'family'>[] {
  return [
    { chain: from.chain, family: familyByForm(account) },
    { chain, family: familyByForm(recipient) },
  ].flatMap(({ chain, family }) => (family ? { chain, family } : []));
}

export function addressesByFamily({
  address,
  ton,
  tron,
  solana,
}: NetworkView['accounts'][number]): Record<Family, string | null> {
  return { evm: address, ton, tron, solana };
}
