import type { ExpiringFamily, TxId } from '../../../shared/families/family.ts';
import type { ExpiringTransaction } from '../../journal/model/records.ts';
import type { Db } from '../../journal/model/tables.ts';
import {
  checkpointOf,
  nextNonce,
  type Sender,
  signedHashes,
  transactionsFrom,
} from '../../journal/queries/transactions.ts';
import type { SnapshotOn } from '../adapter.ts';
import { type History, type OutboxContext, unknownHistory } from '../outbox.ts';
import type { Movement, Receipts } from './receipts.ts';

/** With nothing new signed, the checkpoint is moved only this often, to keep the log short. */
const CHECKPOINT_BLOCKS = 1_000;

/** Whether tokens have left the account in a transaction that the journal never signed. */
export async function checkHistory<F extends ExpiringFamily>(
  { movements }: Receipts<F>,
  { journal }: OutboxContext,
  chain: SnapshotOn<F>,
  account: string,
): Promise<History> {
  const { db } = journal;
  const sender = { account, chainId: chain.config.id };
  const since = await checkpointOf(db, sender);
  const [after, firstNonce] = [since?.block ?? 0, since?.nonce ?? 0];

  // One that lands after the checkpoint must still be recognised as ours.
  const next = await nextNonce(db, sender);
  const open = (await transactionsFrom<ExpiringTransaction>(db, sender, firstNonce)).find(
    ({ outcome }) => !outcome?.final || outcome.block > chain.final.number,
  );
  const checkpoint = {
    ...sender,
    nonce: Math.min(open?.nonce ?? next, next),
    block: chain.final.number,
  };

  for await (const _ of unknownMovements({ movements }, db, chain, sender, { after, firstNonce })) {
    const message = unknownHistory(account, chain.name, null);
    const seen = { ...checkpoint, block: chain.head.number };
    return { behind: { account, chain: chain.name, message, checkpoint: seen } };
  }

  const isDue = checkpoint.nonce > firstNonce || checkpoint.block > after + CHECKPOINT_BLOCKS;
  if (!since || (isDue && checkpoint.block >= after))
    await journal.record([{ kind: 'history_checked', checkpoint }]);
  return { behind: null };
}

/** What left the account after a block, in none of the journal's transactions from `firstNonce` on. No page is empty. */
export async function* unknownMovements<F extends ExpiringFamily>(
  { movements }: Pick<Receipts<F>, 'movements'>,
  db: Db,
  chain: SnapshotOn<F>,
  sender: Sender,
  { after, firstNonce }: { after: number; firstNonce: number },
): AsyncGenerator<Movement[]> {
  const ours = (): Promise<Set<TxId>> => signedHashes(db, sender, firstNonce);
  const query = { holder: sender.account, side: 'from', after, skip: await ours() } as const;

  for await (const page of movements(chain, query)) {
    if (page.length === 0) continue;

    // Read the journal after the chain: another process journals whatever it sends first.
    const known = await ours();
    const unknown = page.filter(({ id }) => !known.has(id));
    if (unknown.length > 0) yield unknown;
  }
}
