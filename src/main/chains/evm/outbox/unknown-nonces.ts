// The nonces that an account has used since its checkpoint, in transactions that the journal never signed.
import type { Address, Hex } from 'viem';
import { UnavailableError } from '../../../../shared/errors.ts';
import type { Checkpoint, Transaction } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import {
  checkpointOf,
  harmlessUses,
  nonceUses,
  transactionsFrom,
} from '../../../journal/queries/transactions.ts';
import { readNonce, type Snapshot } from '../snapshot.ts';
import { findNonceUser, type NonceUser } from './nonce-user.ts';

/**
 * Finding each needs a search of the chain's state, so with more the journal is treated as behind.
 */
const MOST_SEARCHES = 50;

export type Nonces = {
  mined: number;
  pending: number;
  /** Null where the journal has never checked the account on this chain. */
  checked: Checkpoint | null;
  since: Checkpoint;
  /** What the journal has signed since then. */
  uses: Pick<Transaction, 'nonce' | 'outcome'>[];
  /** Those of its nonces that no other transaction is known to have taken. */
  ours: Set<number>;
};

type Inspection = {
  suspect: NonceUser | null;
  harmless: Record<number, Hex>;
  coinPaid: { tx: Hex; block: number }[];
};

export async function readNonces(db: Db, chain: Snapshot, account: Address): Promise<Nonces> {
  const sender = { account, chainId: chain.config.id };
  const mined = await readNonce(chain, account);
  const pending = Math.max(mined, await readNonce(chain, account, 'pending'));

  // Read the journal after the chain: another process journals whatever it sends first.
  const checked = await checkpointOf(db, sender);
  const since = checked ?? { ...sender, nonce: 0, block: 0 };
  const uses = await nonceUses(db, sender, since.nonce);
  const ours = new Set(
    uses.flatMap(({ nonce, outcome }) => (outcome?.result === 'displaced' ? [] : nonce)),
  );

  // A nonce used since the last poll may have gone to another home. Checking the latest covers its
  // wave.
  const latest = uses.findLast(({ nonce, outcome }) => nonce < mined && !outcome);
  const [signed] = latest ? await transactionsFrom(db, sender, latest.nonce) : [];
  if (signed) {
    const own = signed.attempts.map(({ hash }) => hash);
    const { kind } = await findNonceUser(chain, signed, { own });
    if (kind === 'unseen') throw notShown(chain, account);
    if (kind === 'harmless' || kind === 'paying') ours.delete(signed.nonce);
  }
  return { mined, pending, checked, since, uses, ours };
}

export function countUnknown({ since, ours }: Nonces, end: number): number {
  return Math.max(0, end - since.nonce) - [...ours].filter((nonce) => nonce < end).length;
}

/**
 * Reads the transaction and receipt of each unknown mined nonce, newest first, and stops at one
 * that may have paid a token. `harmless` has those newly found to pay none, and `coinPaid` all that
 * paid the native coin instead.
 */
export async function inspectUnknown(
  db: Db,
  chain: Snapshot,
  account: Address,
  { mined, since, uses, ours }: Nonces,
): Promise<Inspection> {
  const seenBefore = await harmlessUses(db, since);
  const displacing = new Map(uses.map(({ nonce, outcome }) => [nonce, outcome?.hash]));
  const harmless: Record<number, Hex> = {};
  const coinPaid: Inspection['coinPaid'] = [];

  for (let [nonce, searches] = [mined - 1, 0]; nonce >= since.nonce; nonce--) {
    if (ours.has(nonce)) continue;

    const lead = displacing.get(nonce) ?? seenBefore[nonce];
    const user: NonceUser =
      lead || ++searches <= MOST_SEARCHES
        ? await findNonceUser(chain, { account, nonce, since: since.block }, { lead })
        : { kind: 'untraceable' };

    if (user.kind === 'paying' && user.isCoin)
      coinPaid.unshift({ tx: user.hash, block: user.block });
    else if (user.kind !== 'harmless') return { suspect: user, harmless, coinPaid };
    if (user.hash !== lead) harmless[nonce] = user.hash;
  }
  return { suspect: null, harmless, coinPaid };
}

/** The latest transaction that the journal never signed, and that may have paid a token. */
export async function latestSuspect(
  db: Db,
  chain: Snapshot,
  account: Address,
): Promise<NonceUser | null> {
  const { suspect } = await inspectUnknown(
    db,
    chain,
    account,
    await readNonces(db, chain, account),
  );
  if (suspect?.kind === 'unseen') throw notShown(chain, account);
  return suspect;
}

function notShown({ name }: Snapshot, account: Address): UnavailableError {
  return new UnavailableError(
    `The node of ${name} counts a transaction of ${account} that it does not show yet.`,
  );
}
