import type { Address, Hex } from 'viem';
import type { Approval, BatchSource, Credit, PlanOptions, Review } from '../../../shared/batch.ts';
import type { Dismissal } from '../../../shared/dismissal.ts';
import type { ExpiringFamily, Family, TxId } from '../../../shared/families/family.ts';
import type { TonWalletKind } from '../../../shared/families/ton.ts';
import type { TonAddress } from '../../../shared/families/ton-address.ts';
import type { Awaited } from '../../../shared/parts.ts';
import type { RemedyStep } from '../../../shared/remedy.ts';
import type { Asset, Cursor, Plan, Row, Simulation } from '../../../shared/transfer.ts';
import type { TransferState } from '../../../shared/transfer-state.ts';

/**
 * Optimistic locking: every record has a `revision`, which each change raises. A decision made from
 * a record is written only if its revision is unchanged, so processes share a home without holding
 * locks.
 */
export type Revised = { id: string; revision: number };

export type Batch = Revised & {
  name: string;
  source: BatchSource;
  /** A hash of the rows of the file that it came from, if any. */
  fileDigest: string | null;
  options: PlanOptions;
  approval: Approval;
  /** A command has finished and told its caller the batch's result. */
  reported: boolean;
  review: Review;
  payouts: Credit[];
  createdAt: string;
};

export type Transfer = Revised & {
  batch: string;
  row: Row;
  plan: Plan;
  simulation: Simulation;
  standing: TransferState;
  /** The transaction that pays it. Once set, it never changes. */
  funding: string | null;
  /** The latest transaction that reclaims it. */
  refunding: string | null;
  /** The later transfer that resent this payment. */
  successor: string | null;
  staleReason: string | null;
  /** Set on an unsigned part that may not be signed yet. It does not raise the revision. */
  awaits?: Awaited;
  /** Set on an unsigned transfer whose `pay_date` has not come. */
  notBefore?: string;
  /** The latest, if it was ever dismissed. It does not raise the revision. */
  dismissal: Dismissal | null;
  /** Its stages are complete up to these final blocks. Null means "as far as the plan's `since`". */
  cursor: Cursor | null;
  createdAt: string;
};

export type Fees = { maxFeePerGas: bigint; maxPriorityFeePerGas: bigint };

type Signature<Id = Hex> = {
  hash: Id;
  cancels: boolean;
  /** Chain time at which a node first took these bytes. */
  acceptedAt: number | null;
};

/** One signature for a nonce. Later attempts pay a higher fee, or cancel. */
export type Attempt = Signature &
  Fees & {
    raw: Hex;
    /** Chain time at which the nodes first gave their present reason for refusing these bytes. */
    rejectedAt?: number;
    refused?: Refused;
  };

/**
 * Set on a cancellation that the desk chose because no node accepts the payment. With `tooLarge`,
 * smaller transactions would be accepted.
 */
export type Refused = { reason: string; tooLarge: boolean };

/** A wallet's external message in base64, and its body's hash. The next is signed once it has expired. */
export type TonAttempt = Signature & { raw: string; validUntil: number; request?: AppRequest };

/**
 * A wallet app signs and sends by itself, so its attempt has no bytes, and its hash is only an id.
 * `asked` is journalled before the request is sent, so the app is asked at most once.
 */
export type AppRequest = { asked: boolean; answer: AppAnswer | null };

/** The app's reply, which proves nothing. `signed` describes the message that it says it sent. */
export type AppAnswer =
  | { kind: 'signed'; hash: Hex; seqno: number; validUntil: number }
  | { kind: 'unsent'; reason: string };

/**
 * `raw` is hex on Tron and base64 on Solana. `validUntil` is a time on Tron and a block height on
 * Solana. The next is signed only once a final block shows that this one can never land.
 */
export type ExpiringAttempt = Signature<TxId> & { raw: string; validUntil: number };

/** On Solana, `from` and `to` own the token accounts, and `toAccount` is the one that is paid. */
export type TokenMove = {
  token: string;
  from: string;
  to: string;
  toAccount?: string;
  amount: bigint;
};

export type Outcome<F extends Family = Family> = {
  /**
   * `displaced`: a transaction that this journal never signed used the nonce. `lapsed`: it
   * expired unused, so `hash` names no transaction.
   */
  result: 'succeeded' | 'reverted' | 'cancelled' | 'displaced' | 'lapsed';
  hash: TxId<F>;
  /** On TON: a masterchain block by which it was seen, and the transaction's own hash. */
  block: number;
  blockHash: string;
  time: number;
  gasCost: bigint;
  final: boolean;
  /** Where it was displaced: the tags of the rows that the other transaction pays, if it has any. */
  tags?: Hex[];
  /** What displaced it made the very same call, and succeeded: another wallet raised its fee. */
  spedUp?: true;
  /** On TON: the logical time of each of a transfer's messages, or null where the wallet skipped it. */
  sent?: Record<string, (bigint | null)[]>;
  /** On TON: an order that the journal never signed sent `sent`, which may or may not have been for it. */
  unattributed?: true;
  /** From a wallet app: its transactions that sent what was asked, and nothing else. */
  faithful?: Hex[];
  /** From a wallet app: how what it sent differs from what was asked. */
  difference?: string;
  /** On Tron and Solana: the tokens that moved in it. */
  moves?: TokenMove[];
  /** On Tron and Solana: why it failed. A sentence, without its full stop. */
  reason?: string;
};

type Signed = {
  id: string;
  chain: string;
  chainId: number;
  /** Off EVM chains this only counts the journal's own transactions. A TON seqno can go unused. */
  nonce: number;
  purpose: 'approve' | 'fund' | 'refund' | 'withdraw' | 'deploy' | 'remedy';
  batch: string | null;
  /** Chain time after which it is cancelled rather than sent. */
  sendBy: number | null;
  /** A final block in which the nonce was still unused. On TON, the wallet's logical time then. */
  since: number;
  signedAt: string;
};

/** The transaction at one nonce of one account, with all its attempts. */
export type SignedTransaction = Signed & {
  account: Address;
  to: Address;
  data: Hex;
  value?: bigint;
  gas: bigint;
  /** The account's first nonce that was in no block when this was signed. */
  firstOpenNonce?: number;
  attempts: [Attempt, ...Attempt[]];
};

/** One that a wallet is to send. `body` is a bag of cells, in base64. */
export type TonMessage = { to: TonAddress; value: bigint; bounce: boolean; body: string };

/** One order of a TON wallet, with all its attempts. */
export type SignedOnTon = Signed & {
  account: TonAddress;
  wallet: TonWalletKind;
  /** Null for a highload wallet, which has none. A wallet app may choose a later one. */
  seqno: number | null;
  consignments: { transfer: string; messages: TonMessage[] }[];
  attempts: [TonAttempt, ...TonAttempt[]];
};

export type TronCall = { contract: string; data: Hex };

/** A payment of TRX, in sun. */
export type TronTransfer = { to: string; amount: bigint };

export type AccountMeta = { address: string; isWritable?: true; isSigner?: true };
export type Instruction = { program: string; accounts: AccountMeta[]; data: Hex };

/** What every attempt does. `feeLimit` is in sun, and `units` is the compute unit limit. */
type Bodies = {
  tron: (TronCall | TronTransfer) & { feeLimit: bigint };
  solana: { instructions: Instruction[]; units: number };
};

/** A transaction on Tron or Solana, with all its attempts. `since` is a block that was final before it. */
export type SignedExpiring<F extends ExpiringFamily = ExpiringFamily> = Signed & {
  account: string;
  body: Bodies[F];
  /** Those that it pays or refunds. */
  transfers: string[];
  /** What it is to move. */
  payments: TokenMove[];
  /** Up to this block, the account had paid nothing that the journal does not know. */
  checked: number;
  /** The account's first transaction that was in no final block then. No earlier one can land later. */
  firstOpenNonce: number;
  /** The id of one that must succeed before this is sent, such as an approval. */
  after?: string;
  attempts: [ExpiringAttempt, ...ExpiringAttempt[]];
};

/** An id that a contract lets an account use once: the publisher, a token, or Permit2. */
export type Once = { kind: 'publisher' | 'eip3009' | 'permit2'; contract: Address; id: Hex };

/** A part of a file for a Safe. The parts of one file share `file`, the first one's id. */
export type SafeCalls = {
  kind: 'safe';
  file: string;
  calls: { to: Address; data: Hex }[];
  transfers: number;
};

/** For a rail's service, which then takes `amount` for the transfer. */
type SignedMessage = {
  kind: 'message';
  signature: Hex;
  transfer: string;
  orderId: Hex;
  token: Address;
  amount: bigint;
};

/**
 * An off-chain authorization, which somebody else submits to an EVM chain. It cannot be revoked or
 * sped up: it is live until its `once` id is used, or `sendBy` has passed. It uses none of the
 * account's nonces, so its own `nonce` counts down from -1.
 */
export type SignedAuthorization = Signed & {
  account: Address;
  sendBy: number;
  once: Once;
  content: SafeCalls | SignedMessage;
  attempts: [Signature];
};

/**
 * The origin transaction of a found transfer, which this journal did not sign. It is tracked and
 * never sent. It belongs to no account's queue, so its `account` is its own id. `signedAt` is its
 * block's time.
 */
export type ExternalTransaction = Signed & {
  account: string;
  foundAt: string;
  attempts: [Signature<TxId>];
};

export type AnySigned =
  SignedTransaction | SignedOnTon | SignedExpiring | SignedAuthorization | ExternalTransaction;

export type SignedRecord =
  | ((SignedTransaction | SignedOnTon | SignedExpiring) & { kind: 'transaction' })
  | (SignedAuthorization & { kind: 'authorization' })
  | (ExternalTransaction & { kind: 'external' });

/** No stored record has a `kind`, so it is told here, and only here, from the record's fields. */
export function withKind(signed: AnySigned): SignedRecord {
  if ('foundAt' in signed) return { ...signed, kind: 'external' };
  if ('once' in signed) return { ...signed, kind: 'authorization' };
  return { ...signed, kind: 'transaction' };
}

type Progress<F extends Family = Family> = Revised & {
  cancelWanted: boolean;
  /** Why the node last turned it away, if it did. */
  rejection: string | null;
  outcome: Outcome<F> | null;
};

export type Transaction = SignedTransaction & Progress<'evm'> & { kind: 'transaction' };
export type TonTransaction = SignedOnTon & Progress<'ton'> & { kind: 'transaction' };
export type ExpiringTransaction<F extends ExpiringFamily = ExpiringFamily> = SignedExpiring<F> &
  Progress & { kind: 'transaction' };
export type Authorization = SignedAuthorization & Progress<'evm'> & { kind: 'authorization' };
export type AnyTransaction = SignedRecord & Progress;

export function latestAttempt<A>({ attempts }: { attempts: [A, ...A[]] }): A {
  return attempts.at(-1) ?? attempts[0];
}

/** Below `nonce`, and up to `block` (on TON, a logical time), the account made no payment that needs explaining. */
export type Checkpoint = { account: string; chainId: number; nonce: number; block: number };

/** How far a recovery has come: all that left the account in the blocks after `after`, up to `block`, is in the journal or `unexplained`. */
export type Scan = {
  account: string;
  chainId: number;
  after: number;
  block: number;
  unexplained: { tx: TxId; block: number }[];
};

/** `amount` out of a position that was then `worth` so much, both in its asset, as simulated. */
export type Withdrawal = {
  account: Address;
  chainId: number;
  asset: Address;
  receipt: Address;
  amount: bigint;
  worth: bigint;
};

/** A transaction whose outcome the node cannot tell. It does not block the others. */
export type Unknown = { failure: string };

/** What one call adds to one of a permission's counters. */
export type Usage = { counter: string; amount: bigint };

/** A step that a person took by hand. `subject` is a transfer's id, or a deposit address. */
export type TakenRemedy = {
  digest: string;
  subject: string;
  step: RemedyStep;
  account: string;
  summary: string;
  reason: string;
  /** The one whose outcome is the remedy's. */
  transaction: string;
  /** Where it gives the account's money to somebody else. */
  payment?: { asset: Omit<Asset, 'family'>; amount: bigint; to: string };
};
