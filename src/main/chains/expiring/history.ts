import type { ExpiringFamily, TxId } from '../../../shared/families/family.ts';
import type { Journal } from '../../journal/model/journal.ts';
import type { Db } from '../../journal/model/tables.ts';
import {
  checkpointOf,
  coinHistoryOf,
  nextNonce,
  nonceUses,
  type Sender,
  signedHashes,
} from '../../journal/queries/transactions.ts';
import type { SnapshotOn } from '../adapter.ts';
import { NodeRefusal } from '../node-errors.ts';
import { coinGap, type History, type OutboxContext, unknownHistory } from '../outbox.ts';
import { type Movement, type MovementQuery, PRUNED, type Receipts } from './receipts.ts';

/** With nothing new signed, the checkpoint is moved only this often, to keep the log short. */
const CHECKPOINT_BLOCKS = 1_000;

/** Whether tokens have left the account in a transaction that the journal never signed. */
export async function checkHistory<F extends ExpiringFamily>(
  receipts: Receipts<F>,
  { journal }: OutboxContext,
  chain: SnapshotOn<F>,
  account: string,
): Promise<History> {
  const { db } = journal;
  const sender = { account, chainId: chain.config.id };
  const since = await checkpointOf(db, sender);
  const [after, firstNonce] = [since?.block ?? 0, since?.nonce ?? 0];

  const nonce = await firstOpenNonceOf(db, chain, sender);
  const checkpoint = { ...sender, nonce, block: chain.final.number };

  const unknown = unknownMovements(receipts, db, chain, sender, { after, firstNonce });
  const isBehind = await unknown.next().then(({ done }) => !done, ifPruned);
  const seen = { ...checkpoint, block: chain.head.number };
  if (isBehind) {
    const message = unknownHistory(account, chain.name, null);
    const doubt = receipts.lastSent && ({ coinUnread: true } as const);
    return { behind: { account, chain: chain.name, message, checkpoint: seen, ...doubt } };
  }
  const isUnread = await checkCoin(receipts, journal, chain, sender);

  const isDue = checkpoint.nonce > firstNonce || checkpoint.block > after + CHECKPOINT_BLOCKS;
  if (!since || (isDue && checkpoint.block >= after))
    await journal.record([{ kind: 'history_checked', checkpoint }]);
  return { behind: null, ...(isUnread && { coinBehind: coinGap(chain, seen) }) };
}

/**
 * Whether the account may have paid its coin unseen. The journal's own next transaction will hide the
 * sign of that, so it is recorded, and looked for before anything is signed.
 */
export async function checkCoin<F extends ExpiringFamily>(
  receipts: Receipts<F>,
  journal: Journal,
  chain: SnapshotOn<F>,
  sender: Sender,
): Promise<boolean> {
  if (!receipts.lastSent) return false;
  if ((await coinHistoryOf(journal.db, sender)).isUnread) return true;

  const checkpoint = (await checkpointOf(journal.db, sender)) ?? { ...sender, nonce: 0, block: 0 };
  const range = { after: checkpoint.block, firstNonce: checkpoint.nonce };
  if (!(await unknownLastSent(receipts, journal.db, chain, sender, range))) return false;

  await journal.record([{ kind: 'history_checked', checkpoint, coinUnread: true }]);
  return true;
}

/**
 * The account's last transaction, if it is none of the journal's and the chain cannot list the
 * coin's payments. Whatever it did itself, any number of those may lie before it.
 */
export async function unknownLastSent<F extends ExpiringFamily>(
  { lastSent }: Receipts<F>,
  db: Db,
  chain: SnapshotOn<F>,
  sender: Sender,
  { after, firstNonce }: { after: number; firstNonce: number },
): Promise<Movement | null> {
  const last = await lastSent?.(chain, sender.account, after);
  if (!last) return null;
  if (last.sent.length === 0) return { id: `block ${last.block}`, block: last.block, moves: [] };

  const ours = await signedHashes(db, sender, firstNonce);
  return last.sent.find(({ id }) => !ours.has(id)) ?? null;
}

/** What a node no longer keeps may hold a payment. A person can still acknowledge it. */
function ifPruned(error: unknown): true {
  if (error instanceof NodeRefusal && error.reason.startsWith(PRUNED)) return true;
  throw error;
}

/** Any of the journal's transactions that lands after the snapshot's final block has this nonce, or a later one. */
export async function firstOpenNonceOf(
  db: Db,
  { final }: SnapshotOn<ExpiringFamily>,
  sender: Sender,
): Promise<number> {
  const next = await nextNonce(db, sender);
  const uses = await nonceUses(db, sender, (await checkpointOf(db, sender))?.nonce ?? 0);
  const open = uses.find(({ outcome }) => !outcome?.final || outcome.block > final.number);
  return Math.min(open?.nonce ?? next, next);
}

/** What left the account after a block, in none of the journal's transactions from `firstNonce` on. No page is empty. */
export async function* unknownMovements<F extends ExpiringFamily>(
  { movements }: Pick<Receipts<F>, 'movements'>,
  db: Db,
  chain: SnapshotOn<F>,
  sender: Sender,
  { firstNonce, ...range }: Pick<MovementQuery, 'after' | 'payments'> & { firstNonce: number },
): AsyncGenerator<Movement[]> {
  const ours = (): Promise<Set<TxId>> => signedHashes(db, sender, firstNonce);
  const query = { holder: sender.account, side: 'from', ...range, skip: await ours() } as const;

  for await (const page of movements(chain, query)) {
    if (page.length === 0) continue;

    // Read the journal after the chain: another process journals whatever it sends first.
    const known = await ours();
    const unknown = page.filter(({ id }) => !known.has(id));
    if (unknown.length > 0) yield unknown;
  }
}
