import type { GasCost } from '../../shared/batch.ts';
import type { Group } from '../../shared/collections.ts';
import type { Draft, Simulated } from '../../shared/draft.ts';
import type { AddressOn, Family, Per } from '../../shared/families/family.ts';
import type { Funds } from '../../shared/funds.ts';
import type { Problem } from '../../shared/problem.ts';
import type { UnknownHistory } from '../../shared/views.ts';
import { counted } from '../../shared/words.ts';
import type { JournalEvent } from '../journal/model/events.ts';
import type { Journal } from '../journal/model/journal.ts';
import type {
  AnySigned,
  Checkpoint,
  ExpiringTransaction,
  Outcome,
  TonTransaction,
  Transaction,
  Unknown,
} from '../journal/model/records.ts';
import type { Db } from '../journal/model/tables.ts';
import type { KeyAccess } from '../signers/open.ts';
import type { WalletApps } from '../signers/tonconnect/apps.ts';
import type { SnapshotOn } from './adapter.ts';
import type { AuthorizationRequest, Spending } from './evm/call.ts';
import type { Reverts } from './evm/revert.ts';
import type { SolanaFunding } from './solana/build.ts';
import type { OutgoingMessages } from './ton/outbox/sign.ts';
import type { TronFunding, TrxFunding } from './tron/build.ts';

/**
 * How many transfers are signed at a time from one chain. The next wave waits for this one's block,
 * so that a pause takes effect soon and no signature waits behind a long queue.
 */
export const WAVE_SIZE = 250;

/** What is ready to be signed for one account on one chain. */
export type Payload = {
  /**
   * Signs without broadcasting. Returns the signed bytes, each with the transfers that it carries.
   */
  sign(
    labels: Pick<AnySigned, 'batch' | 'signedAt'>,
  ): Promise<{ signed: AnySigned; transfers: string[] }[]>;
  /**
   * Whether nothing else has been signed in its place since it was prepared. Call it under the
   * write lock.
   */
  isCurrent(db: Db): Promise<boolean>;
};

export const NOTHING_TO_SIGN: Payload = { sign: async () => [], isCurrent: async () => true };

export type Prepared = {
  funds: Funds;
  gas: GasCost;
  payload: Payload /** Errors in the transactions as a whole. */;
  errors: Problem[];
};

/**
 * An account's history that the journal lacks, and the checkpoint up to which a person can
 * acknowledge it.
 */
export type HistoryGap = UnknownHistory & {
  checkpoint: Checkpoint;
  /** The node's logs lack some of it, so a recovery from them would miss payments. */
  logsLag?: true;
  /** No recovery can list the native coin's payments in it. */
  coinUnread?: true;
};

/** What a check of an account's history found. Where nonces order its payments, it covers those below `nextNonce`. */
export type History = {
  behind: HistoryGap | null;
  /** Every token's payment is known, but not every one of the native coin. It stops only rows of that coin. */
  coinBehind?: HistoryGap;
  nextNonce?: number;
};

/** What an outbox needs of the desk. */
export type OutboxContext = KeyAccess & {
  journal: Journal;
  walletApps: WalletApps;
  memory: { declinedReplacements: Set<string> };
};

/** What a rail wants signed for some transfers. */
export type FundingOn<F extends Family> = Per<
  F,
  {
    evm: Spending | AuthorizationRequest;
    ton: OutgoingMessages;
    tron: TronFunding | TrxFunding;
    solana: SolanaFunding;
  }
>;

export type TransactionOn<F extends Family> = Per<
  F,
  {
    evm: Transaction;
    ton: TonTransaction;
    tron: ExpiringTransaction<'tron'>;
    solana: ExpiringTransaction<'solana'>;
  }
>;

/** Asks the drafts' rails, a route at a time. `reverts` explains the errors of that rail's contracts. */
export type Fund<F extends Family> = (
  drafts: readonly Simulated[],
) => Promise<{ fundings: FundingOn<F>[]; reverts: Reverts | undefined }[]>;

/** The first rule of the account's policy that signing these transfers again would break. */
export type CheckPolicy = (db: Db, transfers: readonly string[]) => Promise<Problem | undefined>;

/**
 * How a family's transactions are signed, sent and followed. Each question is about one account on
 * one chain. Only `push` broadcasts, and only what it has read from the journal.
 */
export type Outbox<F extends Family> = {
  /** Those of `drafts` that can be signed now, as one wave. */
  nextWave: <T extends Draft>(context: OutboxContext, drafts: Group<T>) => Promise<T[]>;
  funds: (context: OutboxContext, chain: SnapshotOn<F>, drafts: Group<Draft>) => Promise<Funds>;
  /** Whether the account has paid anything that the journal does not know. */
  history: (
    context: OutboxContext,
    chain: SnapshotOn<F>,
    account: AddressOn<F>,
  ) => Promise<History>;
  /** `history` must come from the same snapshot. */
  prepare: (
    context: OutboxContext & { fund: Fund<F> },
    chain: SnapshotOn<F>,
    drafts: Group<Simulated>,
    history: History,
  ) => Promise<Prepared>;
  /** Where refunds are built as payments are. The desk bundles those on EVM chains itself. */
  prepareRefunds?: (
    context: OutboxContext,
    chain: SnapshotOn<F>,
    caller: AddressOn<F>,
    fundings: readonly FundingOn<F>[],
  ) => Promise<Omit<Prepared, 'funds'>>;
  push: (
    context: PushContext,
    chain: SnapshotOn<F>,
    waiting: Group<TransactionOn<F>>,
  ) => Promise<void>;
  /** Null for one that is in no block yet. */
  outcomes: (
    chain: SnapshotOn<F>,
    open: Group<TransactionOn<F>>,
  ) => Promise<(Outcome | Unknown | null)[]>;
};

export type PushContext = OutboxContext & {
  violationOf: CheckPolicy;
  /** The first of these transfers' recipients that is listed or frozen, or where the money would be lost. */
  unpayableAmong(transfers: readonly string[]): Promise<Problem | undefined>;
  /** The events that say which lists a new signature for this batch relied on. */
  screened(db: Db, batch: string): Promise<JournalEvent[]>;
};

/** `transactions` is null where they cannot be counted. */
export function unknownHistory(
  account: string,
  chain: string,
  transactions: number | null,
): string {
  const made =
    transactions === null
      ? 'may have made payments'
      : `has made ${counted(transactions, 'transaction')}`;
  return (
    `${account} ${made} on ${chain} that this journal ` +
    'does not know, so it may have paid these rows already. Recover its history (waybill ' +
    'recover), or check the account yourself and then acknowledge it (waybill acknowledge).'
  );
}

/** `unrecovered` are payments of the coin that were seen. With none, the node could not list them. */
export function coinGap(
  { name: chain, config: { gasToken } }: SnapshotOn<Family>,
  checkpoint: Checkpoint,
  unrecovered: readonly { tx: string }[] = [],
): HistoryGap {
  const { account } = checkpoint;
  const latest = unrecovered.at(-1);
  const message = latest
    ? `${account} has paid ${gasToken} on ${chain} in ${latest.tx}, which this journal did not sign. ` +
      `Before paying ${gasToken}, recover the history (waybill recover), or check the account ` +
      'yourself and then acknowledge it (waybill acknowledge).'
    : `${account} has sent transactions on ${chain} that this journal does not know, and the node ` +
      `cannot list which of them paid ${gasToken}. Before paying ${gasToken}, check the account in ` +
      'an explorer, look up any such payment by its hash (waybill investigate), and then ' +
      'acknowledge the history (waybill acknowledge).';
  return { account, chain, message, checkpoint };
}
