import type { Generated, Kysely } from 'kysely';
import type { Address } from 'viem';
import type { Approval, BatchSource } from '../../../shared/batch.ts';
import type { BookLine } from '../../../shared/statement.ts';
import type { Reclaim, Status, TransferNeed } from '../../../shared/transfer-state.ts';
import type { Axis } from './summary-keys.ts';

type Flag = 0 | 1;
type Json = string;
/** A search index takes a record's `seq` and its text, and gives back the `seq` alone. */
type Indexed = { rowid: number; text: string };
type Held = { term: string; doc: number; offset: number | null };

export type Tables = {
  /** `head` is the hash of the last event. `marks` counts the writes that changed a `stale_reason`. */
  home: { network: string; writes: number; head: string; marks: Generated<number> };
  events: {
    seq: Generated<number>;
    at: string;
    kind: string;
    subject: string;
    data: Json;
    actor: string;
    hash: string;
  };
  batches: {
    seq: Generated<number>;
    id: string;
    revision: number;
    name: string;
    source: BatchSource;
    file_digest: string | null;
    /** Of the file's text, where `file_digest` is of its rows as they were read. */
    text_digest: string | null;
    approval: Approval;
    reported: Flag;
    options: Json;
    review: Json;
    payouts: Json;
    created_at: string;
  };
  /** Kept narrow, so that filters and sorts stay quick. The rest is read from its events. */
  transfers: {
    seq: Generated<number>;
    id: string;
    revision: number;
    batch: string;
    /** The `seq` of the events that hold its row, its current plan and its current state. */
    first_event: number;
    plan_event: number;
    state_event: number;
    reference: string | null;
    terms: string;
    /** Of a part of a split payment: the id that the parts share, its place from 0, and the row's terms. */
    payment: string | null;
    part: number;
    whole_terms: string | null;
    recipient: string;
    /** The recipient's first and last digits, by which a look-alike is found. */
    ends: string;
    chain: string;
    token: string;
    decimals: number;
    amount: string;
    /** The amount in whole tokens, for ordering and shares alone. */
    magnitude: number;
    from_chain: string;
    from_token: string;
    from_decimals: number;
    fee_magnitude: number;
    /** The payer, and the plan's `MaxSpend` (`outlay`): all that a daily limit needs. */
    account: string;
    outlay: Json;
    rail: string;
    order_id: string | null;
    origin_tx: string | null;
    /** Its transactions' hashes and its operation's id, in lower case, for looking it up. */
    evidence: string;
    /** Its id, reference, memo and recipient in lower case, for searching. */
    words: string;
    status: Status;
    final: Flag;
    watched: Flag;
    discarded: Flag;
    has_actions: Flag;
    completable: Flag;
    paid_by_refund: Flag;
    reclaim: Reclaim['state'] | null;
    reclaim_amount: string | null;
    need: TransferNeed | null;
    /** The need that a person has dismissed. A different need brings the transfer back. */
    dismissed: TransferNeed | null;
    signed_at: string | null;
    /** From funding to delivery. */
    seconds: number | null;
    funding: string | null;
    refunding: string | null;
    successor: string | null;
    /** Not in the log, so that a node that comes and goes adds nothing to it. The next pass sets it again. */
    stale_reason: string | null;
    /** The log's position when `stale_reason` was last set or cleared with no event. */
    marked_after: number | null;
    /** A cache that is not in the log: losing it costs a longer scan and nothing else. */
    cursor: Json | null;
    /** `payeeKeyOf` its row. */
    payee: string | null;
    invoice_terms: string | null;
    /** The start of its `pay_date`, until a pass has seen that come. */
    not_before: string | null;
    created_at: string;
  };
  /**
   * How many transfers of one kind are in the bucket of a sort column that begins at `start`. The
   * axis `all` has one bucket.
   */
  stretches: {
    axis: Axis | 'all';
    start: number;
    status: Status;
    chain: string;
    token: string;
    rail: string;
    transfers: number;
  };
  /** By the UTC day of the signature. `fees` is in billionths of a token, for shares alone. */
  day_totals: {
    day: string;
    status: Status;
    token: string;
    decimals: number;
    rail: string;
    transfers: number;
    amount: string;
    fees: string;
  };
  /** How many of a day's transfers were delivered in so many seconds. */
  day_times: { day: string; rail: string; seconds: number; transfers: number };
  /** References, memos and notes. */
  transfer_words: Indexed;
  /** The ends of ids, addresses and hashes. */
  transfer_marks: Indexed;
  batch_words: Indexed;
  transfer_words_held: Held;
  transfer_marks_held: Held;
  batch_words_held: Held;
  transactions: {
    id: string;
    revision: number;
    chain_id: number;
    account: string;
    nonce: number;
    batch: string | null;
    signed: Json;
    cancel_wanted: Flag;
    rejection: string | null;
    outcome: Json | null;
    final: Flag;
  };
  checkpoints: { account: string; chain_id: number; nonce: number; block: number };
  /** The address book: a row for each address of each payee, in the payee's order. */
  contacts: {
    payee: string;
    place: number;
    name: string;
    folded: string;
    category: string | null;
    address: string;
    chain: string | null;
    comment: string | null;
    token: string | null;
    checks: Json;
  };
  notes: { seq: Generated<number>; transfer: string; at: string; text: string; words: string };
  /** Whom a transfer's actions pay, besides its recipient. */
  payees: { transfer: string; address: string; ends: string };
  recipes: { folded: string; name: string; actions: Json };
  cases: { id: string; opened_at: string; closed_at: string | null; data: Json };
  /** A scan that finds nothing moves `progress` on with no event. Losing that only repeats the scan. */
  book_scans: { holder: string; chain_id: number; openings: Json; progress: Json };
  /** `cost` is the dollars of a fee or of gas, for charts alone. */
  book_lines: Omit<BookLine, 'chainId' | 'amount' | 'price'> & {
    chain_id: number;
    amount: string;
    price: Json | null;
    cost: number;
  };
  month_totals: {
    holder: string;
    chain_id: number;
    token: string;
    month: string;
    money_in: string;
    money_out: string;
  };
  /** Only ever added to. A line that changes is reversed, with the sign -1, and posted again. */
  postings: { place: number; day: string; sign: number; line: Json };
  /** Transfers that have left a wallet, and whose outcome is not yet posted. */
  in_transit: { transfer: string };
  screening_lists: { list: string; state: Json };
  /** `key` is the same for all the forms of an address. */
  listed_addresses: { list: string; key: string; address: string; label: string; missing: number };
  /** Schedules and floats. `file` is a schedule's text. */
  rules: { id: string; data: Json; file: Json; done_until: string; trouble: Json | null };
  /** `rule` is a rule's id, or that of a batch which was repeated. */
  rule_runs: { rule: string; place: number; due: string; batch: string; state: string; data: Json };
  remedies: {
    digest: string;
    subject: string;
    step: string;
    account: string;
    at: string;
    data: Json;
  };
  withdrawals: {
    id: string;
    account: Address;
    chain_id: number;
    asset: Address;
    receipt: Address;
    amount: string;
    worth: string;
  };
  policies: { account: string; policy: Json };
  /** Approvers' signatures, each over one plan of a batch. */
  endorsements: { batch: string; digest: string; approver: string };
  usages: { account: string; counter: string; amount: string };
  /** What the screens remember, such as drafts. Not in the log. */
  preferences: { key: string; value: string };
};

export type Db = Kysely<Tables>;

/** How long a writer waits for the one before it. */
export const LOCK_PATIENCE_MS = 30_000;

/** SQLite takes at most 32,766 parameters in a statement. */
export const KEYS_PER_QUERY = 5_000;

export function flag(value: boolean): Flag {
  return value ? 1 : 0;
}
