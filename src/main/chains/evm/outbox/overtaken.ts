// A payment is signed assuming that the nonces before it are this journal's. If another home pays
// at one of them, it may have paid the same rows, so the later ones must not be sent.

import { lowest } from '../../../../shared/collections.ts';
import { UnavailableError } from '../../../../shared/errors.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import type { Journal } from '../../../journal/model/journal.ts';
import { latestAttempt, type Transaction } from '../../../journal/model/records.ts';
import { transactionsFrom } from '../../../journal/queries/transactions.ts';
import { transfersFundedBy } from '../../../journal/queries/transfers.ts';
import type { Snapshot } from '../snapshot.ts';
import { callIn, isSameCall } from './nonce-use.ts';
import { findNonceUser } from './nonce-user.ts';

type Taken = { nonce: number; isCoin: boolean };

/**
 * Marks for cancellation those of one account's `waiting` transactions that were signed before another
 * home's payment took an earlier nonce, and gives them. `mined` is the account's next nonce.
 */
export async function cancelOvertaken(
  journal: Journal,
  chain: Snapshot,
  waiting: readonly Transaction[],
  mined: number,
): Promise<Transaction[]> {
  const exposed = waiting.filter(
    (each) =>
      each.batch !== null &&
      !each.cancelWanted &&
      !latestAttempt(each).cancels &&
      firstOpenOf(each) < mined,
  );
  if (!exposed[0]) return [];

  const signed = await transactionsFrom(journal.db, exposed[0], lowest(exposed.map(firstOpenOf)));
  const taken = await takenByPayments(
    chain,
    signed.filter(({ nonce }) => nonce < mined),
  );
  // A payment of the coin can only have paid a row of the coin, which has no calldata.
  const threatens = ({ nonce, isCoin }: Taken, each: Transaction): boolean =>
    firstOpenOf(each) <= nonce && (!isCoin || each.data === '0x');
  const lost = taken.findLast((one) => exposed.some((each) => threatens(one, each)));
  if (!lost) return [];

  const overtaken = exposed.filter((each) => taken.some((one) => threatens(one, each)));
  const ids = overtaken.map(({ id }) => id);
  const text =
    `A payment that this journal did not sign took nonce ${lost.nonce} on ${chain.name}, and may ` +
    'have paid this already, so it is being cancelled. Recover the history before resending it.';

  await journal.transact(async ({ db, record }) =>
    record([
      ...ids.map(
        (transaction): JournalEvent => ({
          kind: 'transaction_cancel_wanted',
          transaction,
          overtaken: true,
        }),
      ),
      ...(await transfersFundedBy(db, ids)).map(
        ({ id }): JournalEvent => ({ kind: 'transfer_noted', transfer: id, text }),
      ),
    ]),
  );
  return overtaken;
}

function firstOpenOf({ firstOpenNonce, nonce }: Transaction): number {
  return firstOpenNonce ?? nonce;
}

/** The latest first, and none before the latest that paid a token. */
async function takenByPayments(chain: Snapshot, used: readonly Transaction[]): Promise<Taken[]> {
  const taken: Taken[] = [];

  for (const transaction of used.toReversed()) {
    const { outcome, attempts, nonce } = transaction;
    if (outcome && outcome.result !== 'displaced') continue;

    const own = outcome ? [] : attempts.map(({ hash }) => hash);
    const user = await findNonceUser(chain, transaction, { own, lead: outcome?.hash });
    if (user.kind === 'unseen' || user.kind === 'untraceable') {
      throw new UnavailableError(
        `Nonce ${nonce} is used on ${chain.name}, and later payments wait until its node shows by what.`,
      );
    }
    if (user.kind !== 'paying') continue;

    const call = await chain.rpc({ method: 'eth_getTransactionByHash', params: [user.hash] });
    if (call && isSameCall(callIn(call), transaction)) continue;

    taken.push({ nonce, isCoin: user.isCoin === true });
    if (!user.isCoin) break;
  }
  return taken;
}
