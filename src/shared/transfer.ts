// What a transfer is to do: its row, what is asked of a rail, and the plan that comes of it.

import type { Hex } from 'viem';
import type { Instructions } from './actions/action.ts';
import type { ActionTrace, PlannedScript } from './actions/script.ts';
import { rescaleUp, sum } from './amount.ts';
import { unique } from './collections.ts';
import type { Ranking } from './comparison.ts';
import type { AddressOn, Family } from './families/family.ts';
import type { Invoice } from './invoice.ts';
import { type Part, wholeOf } from './parts.ts';
import type { TransferOptions } from './transfer-options.ts';

/** A checked row of a payout file. */
export type Row = {
  line: number;
  recipient: string;
  /** The ENS or address-book name that it was written as. The address is fixed once it is planned. */
  named?: string;
  /** Who is paid: the row's `name`, or else the payee's name when it was planned. */
  name?: string;
  /** The payee's id, if the address book has them. */
  payee?: string;
  category?: string;
  /** What the row left to its payee's entry. These are no part of what identifies a file. */
  implied?: ('recipient' | 'chain' | 'token' | 'comment')[];
  /** Set where `amount` was converted from it. It stays whole on each part of a split payment. */
  invoice?: Invoice;
  /** `from` is the first instant of that day, before which nothing is signed. */
  payDate?: { day: string; from: string };
  /** A small payment that verifies a new address, and so need not wait for that. */
  verifies?: true;
  /** What the recipient receives, in base units. */
  amount: bigint;
  token: string;
  decimals: number;
  chain: string;
  reference: string | null;
  memo: string | null;
  fromChain: string | null;
  fromToken: string | null;
  rail: string | null;
  /** A composed row keeps the ranking that it was previewed under, whichever batch it joins. */
  rank?: Ranking;
  withinSeconds?: number;
  /** Set on each part of a split payment. `amount` is then the part's own. */
  part?: Part;
  /** Absent for plain tokens. With them, `amount` is what the actions start from. */
  instructions?: Instructions;
  riders?: TransferOptions;
};

/** A token on a chain. */
export type Asset<F extends Family = Family> = {
  family: F;
  chain: string;
  chainId: number;
  token: string;
  address: AddressOn<F>;
  decimals: number;
  /** Absent for a dollar stablecoin. */
  kind?: 'euro' | 'volatile' | 'nft';
};

/** An amount of one token, or one item of a collection. */
export type TokenAmount<From extends Family = Family, To extends Family = Family> = {
  from: Asset<From>;
  to: Asset<To>;
  amount: bigint;
  item?: bigint;
};

/** What a rail is asked to carry. */
export type Request<From extends Family = Family, To extends Family = Family> = Omit<
  TokenAmount<From, To>,
  'item'
> & {
  account: AddressOn<From>;
  recipient: AddressOn<To>;
  riders?: TransferOptions;
  /** The assets in `riders.also`, resolved. */
  extras?: TokenAmount<From, To>[];
  /**
   * If set, the amount goes to the script's runner, and the recipient gets what the script leaves.
   */
  script?: PlannedScript;
  /**
   * Set if the account is a Safe: how long its owners have to sign. The payment must stay valid for
   * that long, and go through the batch publisher, whose id and expiry replace a nonce.
   */
  gatherSeconds?: number;
  /** The account prefers signing a permit to sending an approval, where token and rail allow. */
  permits?: true;
  /**
   * Identifies the row in a transaction that has no order id. Older plans, and a Safe's, have none.
   */
  tag?: Hex;
};

export type EvmRequest = Request<'evm', 'evm'>;

/** All that it carries, its own amount first. */
export function tokenAmountsOf<From extends Family, To extends Family>(
  request: Request<From, To>,
): TokenAmount<From, To>[] {
  const { from, to, amount, riders, extras = [] } = request;
  return [{ from, to, amount, item: riders?.item }, ...extras];
}

/**
 * The key that identifies a payment without a reference. Renaming a chain or token does not change
 * it.
 */
export function termsOf({
  to,
  recipient,
  amount,
  riders,
}: Pick<Request, 'to' | 'recipient' | 'riders'> & { amount: bigint | string }): string {
  // An exchange has one address for all its customers, and tells them apart by the comment.
  const { item, comment } = riders ?? {};
  const which =
    item === undefined && comment === undefined ? '' : `:${item ?? ''}:${comment ?? ''}`;
  return `${to.chainId}:${to.address}:${recipient}:${amount}${which}`;
}

/** As `termsOf`, for an invoice. They are the same at every rate. */
export function invoiceTermsOf(
  { invoice }: Pick<Row, 'invoice'>,
  request: Pick<Request, 'to' | 'recipient' | 'riders'>,
): string | null {
  return invoice ? termsOf({ ...request, amount: `${invoice.amount} ${invoice.currency}` }) : null;
}

/** The terms of the row as it was written. They differ from the plan's only for a part. */
export function wholeTermsOf({ row, plan }: { row: Row; plan: Request }): string {
  return termsOf(row.part ? { ...plan, amount: wholeOf(row).amount } : plan);
}

/** Everybody who may end up with its money, the recipient first. */
export function payeesOf({ recipient, script }: Pick<Request, 'recipient' | 'script'>): string[] {
  // The script's own recipient is this one, or else a contract that passes it all on.
  const others = script?.payees.filter((payee) => payee !== script.recipient) ?? [];
  return unique([recipient, ...others, script?.fallback ?? recipient]);
}

/** What the recipient gets, in the origin's token. Two tokens that a rail exchanges are at par. */
export function principalOf({ from, to, amount }: Request): bigint {
  return rescaleUp(amount, to.decimals, from.decimals);
}

export function feeOf(plan: Request & { spend: bigint }): bigint {
  return plan.spend - principalOf(plan);
}

/** The most that an approval of the plan lets it spend. */
export function mostSpentBy({ spend, maxSpend = spend }: Pick<Plan, 'spend' | 'maxSpend'>): bigint {
  return maxSpend;
}

export type NativeFees = { name: string; amount: bigint }[];

export function nativeFeeOf({ toll = [] }: Pick<Offer, 'toll'>): bigint {
  return sum(toll.map(({ amount }) => amount));
}

/**
 * The most that a plan may take from its account: `debits` by token, and native fees (`tolls`) in
 * `tollCoin`, or else in TON.
 */
export type MaxSpend = {
  debits: [token: string, decimals: number, amount: string][];
  tolls: string[];
  tollCoin?: Offer['tollCoin'];
};

/** Whether a rail's native fees count toward limits, where its offer names no `tollCoin`. */
const COUNTS_NATIVE_FEES: Record<Family, boolean> = {
  evm: false,
  ton: true,
  tron: false,
  solana: false,
};

export function maxSpendOf(plan: Plan): MaxSpend {
  const { from, spend, extras = [], toll = [], tollCoin } = plan;

  return {
    debits: [{ from, amount: spend }, ...extras].map(({ from, amount }) => [
      from.token,
      from.decimals,
      `${amount}`,
    ]),
    tolls: tollCoin || COUNTS_NATIVE_FEES[from.family] ? toll.map(({ amount }) => `${amount}`) : [],
    ...(tollCoin && { tollCoin }),
  };
}

/** A rail's terms for a request. Times are chain time, in Unix seconds. */
export type Offer<Order = unknown> = {
  /** The most that leaves the account, in the origin's token. */
  spend: bigint;
  /** What a rail takes in the origin's native coin, besides gas. */
  toll?: NativeFees;
  /** That coin. An offer that names it has its toll counted toward the coin's limits. */
  tollCoin?: Pick<Asset, 'token' | 'decimals'>;
  /** Where actions run on the way: each of their tokens, by its address on the destination. */
  arrivals?: Pick<Asset, 'address' | 'token' | 'decimals'>[];
  orderId: string | null;
  /** All that the rail needs to send, follow and refund the transfer. */
  order: Order;
  /** After this, the offer must be refreshed before it is signed. */
  validUntil: number;
  /** After this, bytes signed for it must be cancelled rather than sent. */
  sendBy: number;
};

/** A block number on each end of a transfer. */
export type Cursor = { origin: number; destination: number };

export type Plan<
  Order = unknown,
  From extends Family = Family,
  To extends Family = Family,
> = Request<From, To> &
  Offer<Order> & {
    rail: string;
    /** What a renewed quote may spend, where that is more than `spend`. */
    maxSpend?: bigint;
    /** Blocks that were final when the offer was made. Its evidence can only come later. */
    since: Cursor;
    /**
     * It was rebuilt from the chains. With `opaque`, it runs calls that the desk cannot plan again.
     * Its `recipient` is then only a contract, unless it is `addressed`.
     */
    found?: { opaque?: true; addressed?: true };
  };

export type EvmPlan<Order = unknown> = Plan<Order, 'evm', 'evm'>;

export type BalanceChange = {
  chain: string;
  holder: string;
  token: string;
  delta: bigint;
  before: bigint;
  after: bigint;
};

export type Simulation = {
  ok: boolean;
  /** `unavailable` is "could not simulate", which says nothing either way. */
  state: 'passed' | 'failed' | 'unavailable';
  reason: string | null;
  changes: BalanceChange[];
  /** Which part was only checked against the chain's state, since nothing can run it. */
  note?: string;
  /** One for each action, where they all ran. */
  actions?: ActionTrace[];
};
