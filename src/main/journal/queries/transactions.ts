import type { Selectable, SelectQueryBuilder } from 'kysely';
import type { Hex } from 'viem';
import { chunked, lowest, unique } from '../../../shared/collections.ts';
import type { EventOf } from '../model/events.ts';
import { decode } from '../model/json.ts';
import {
  type AnyTransaction,
  type Authorization,
  type Checkpoint,
  type Scan,
  type Transaction,
  withKind,
} from '../model/records.ts';
import { type Db, KEYS_PER_QUERY, type Tables } from '../model/tables.ts';
import { readLog } from './log.ts';

/** An account on a chain: what a sequence of nonces belongs to. */
export type Sender = { account: string; chainId: number };

export type Listed = Sender & { id: string; isMined: boolean };

/** Transactions that are not yet in a final block, in nonce order. */
export async function openTransactions(db: Db): Promise<AnyTransaction[]> {
  return (await selectOpen(db).execute()).map(toTransaction);
}

/** As `openTransactions`, without the signed bytes, which are large. */
export async function listOpenTransactions(db: Db): Promise<Listed[]> {
  const open = await selectOpen(db)
    .clearSelect()
    .select(['id', 'account', 'chain_id', (row) => row('outcome', 'is not', null).as('isMined')])
    .execute();
  return open.map(({ id, account, chain_id, isMined }) => ({
    id,
    account,
    chainId: chain_id,
    isMined: Boolean(isMined),
  }));
}

/** Those of `openTransactions` that are in no block at all. */
export async function waitingTransactions(db: Db): Promise<AnyTransaction[]> {
  return (await selectOpen(db).where('outcome', 'is', null).execute()).map(toTransaction);
}

function selectOpen(
  db: Db,
): SelectQueryBuilder<Tables, 'transactions', Selectable<Tables['transactions']>> {
  return db
    .selectFrom('transactions')
    .selectAll()
    .where((row) => row('final', '=', row.lit(0)))
    .orderBy('nonce');
}

/** A caller that knows the chain's family may name the type. */
export async function transactionsById<T extends AnyTransaction = AnyTransaction>(
  db: Db,
  ids: readonly string[],
): Promise<T[]> {
  const queries = chunked(unique(ids), KEYS_PER_QUERY).map((some) =>
    db.selectFrom('transactions').selectAll().where('id', 'in', some).execute(),
  );
  return (await Promise.all(queries)).flat().map(toTransaction) as T[];
}

export async function transactionsFrom<T extends AnyTransaction = Transaction>(
  db: Db,
  { account, chainId }: Sender,
  firstNonce: number,
): Promise<T[]> {
  const stored = await db
    .selectFrom('transactions')
    .selectAll()
    .where((row) => row.and({ account, chain_id: chainId }))
    .where('nonce', '>=', firstNonce)
    .orderBy('nonce')
    .execute();
  return stored.map(toTransaction) as T[];
}

/** As `transactionsFrom`, without the signed bytes, which are large. */
export async function nonceUses(
  db: Db,
  { account, chainId }: Sender,
  firstNonce: number,
): Promise<Pick<Transaction, 'nonce' | 'outcome'>[]> {
  const stored = await db
    .selectFrom('transactions')
    .select(['nonce', 'outcome'])
    .where((row) => row.and({ account, chain_id: chainId }))
    .where('nonce', '>=', firstNonce)
    .orderBy('nonce')
    .execute();
  return stored.map(({ nonce, outcome }) => ({
    nonce,
    outcome: outcome === null ? null : decode(outcome),
  }));
}

/** One past the highest nonce that this journal has signed. */
export async function nextNonce(db: Db, { account, chainId }: Sender): Promise<number> {
  const { highest } = await db
    .selectFrom('transactions')
    .select((row) => row.fn.max<number | null>('nonce').as('highest'))
    .where((row) => row.and({ account, chain_id: chainId }))
    .executeTakeFirstOrThrow();
  return Math.max(highest ?? -1, -1) + 1;
}

/** The next pseudo-nonce for an authorization: one below the lowest so far. */
export async function nextAuthorizationNonce(
  db: Db,
  { account, chainId }: Sender,
): Promise<number> {
  const { least } = await db
    .selectFrom('transactions')
    .select((row) => row.fn.min<number | null>('nonce').as('least'))
    .where((row) => row.and({ account, chain_id: chainId }))
    .executeTakeFirstOrThrow();
  return Math.min(least ?? 0, 0) - 1;
}

/** Oldest first. */
export async function authorizationsOf(
  db: Db,
  { account, chainId }: Sender,
): Promise<Authorization[]> {
  const stored = await db
    .selectFrom('transactions')
    .selectAll()
    .where((row) => row.and({ account, chain_id: chainId }))
    .where('nonce', '<', 0)
    .orderBy('nonce', 'desc')
    .execute();
  return stored.map(toTransaction) as Authorization[];
}

/** Null if this journal has never been found up to date with the account's history on the chain. */
export async function checkpointOf(
  db: Db,
  { account, chainId }: Sender,
): Promise<Checkpoint | null> {
  const stored = await db
    .selectFrom('checkpoints')
    .select(['nonce', 'block'])
    .where((row) => row.and({ account, chain_id: chainId }))
    .executeTakeFirst();
  return stored ? { account, chainId, ...stored } : null;
}

/** The block up to which the journal has every payment. What a person only acknowledged may be missing. */
export async function provenUpTo(db: Db, { account, chainId }: Sender): Promise<number> {
  const kinds = ['history_checked', 'history_recovered', 'history_acknowledged'] as const;
  const logs = await Promise.all(kinds.map((kind) => readLog(db, { subject: account, kind })));
  const [checked = [], recovered = [], acknowledged = []] = logs.map((log) =>
    log.flatMap(({ event }) =>
      event.checkpoint.chainId === chainId ? event.checkpoint.block : [],
    ),
  );

  const firstGap = lowest(acknowledged);
  return [...checked, ...recovered].reduce(
    (most, block) => (block < firstGap && block > most ? block : most),
    0,
  );
}

type CoinHistory = {
  /** The account may have paid its coin in transactions that could not be read. */
  isUnread: boolean;
  /** Others' payments of the coin that a check has seen. */
  paid: { tx: Hex; block: number }[];
  /** Those of them that no recovery has journalled. */
  unrecovered: { tx: Hex; block: number }[];
};

/** What is known of the account's payments of its coin, since a person last acknowledged its history. */
export async function coinHistoryOf(db: Db, { account, chainId }: Sender): Promise<CoinHistory> {
  const rows = await db
    .selectFrom('events')
    .select('data')
    .where('subject', '=', account)
    .where('kind', 'in', ['history_checked', 'history_recovered', 'history_acknowledged'])
    .orderBy('seq')
    .execute();

  const all = rows
    .map(({ data }) => decode<EventOf<'history_checked' | 'history_acknowledged'>>(data))
    .filter(({ checkpoint }) => checkpoint.chainId === chainId);
  const events = all.slice(all.findLastIndex(({ kind }) => kind === 'history_acknowledged') + 1);

  const paid = events.flatMap(({ coinPaid = [] }) => coinPaid);
  const recovered = new Set(events.flatMap(({ coinRecovered = [] }) => coinRecovered));
  return {
    isUnread: events.some(({ coinUnread }) => coinUnread),
    paid,
    unrecovered: paid.filter(({ tx }) => !recovered.has(tx)),
  };
}

/** By nonce, the transactions of other wallets that a check has found to pay nothing. */
export async function harmlessUses(
  db: Db,
  { account, chainId }: Sender,
): Promise<Record<number, Hex>> {
  const log = await readLog(db, { subject: account, kind: 'history_checked' });
  return Object.fromEntries(
    log.flatMap(({ event }) =>
      event.checkpoint.chainId === chainId ? Object.entries(event.harmless ?? {}) : [],
    ),
  );
}

export async function latestScan(db: Db, { account, chainId }: Sender): Promise<Scan | undefined> {
  const log = await readLog(db, { subject: account, kind: 'history_scanned' });
  return log.map(({ event }) => event.scan).findLast((scan) => scan.chainId === chainId);
}

/** The hash of every attempt of each of the account's own transactions. */
export async function signedHashes(db: Db, sender: Sender, firstNonce = 0): Promise<Set<string>> {
  const signed = await transactionsFrom(db, sender, firstNonce);
  return new Set(signed.flatMap(({ attempts }) => attempts.map(({ hash }) => hash)));
}

function toTransaction(stored: Selectable<Tables['transactions']>): AnyTransaction {
  return {
    ...withKind(decode(stored.signed)),
    revision: stored.revision,
    cancelWanted: stored.cancel_wanted === 1,
    rejection: stored.rejection,
    outcome: stored.outcome === null ? null : decode(stored.outcome),
  };
}
