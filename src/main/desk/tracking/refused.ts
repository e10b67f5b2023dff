// Transfers whose transaction the desk cancelled, since no node would take it.

import type { TransferState } from '../../../shared/transfer-state.ts';
import { DAY_MS } from '../../../shared/words.ts';
import type { AnyTransaction, Refused, Transfer } from '../../journal/model/records.ts';
import type { Db } from '../../journal/model/tables.ts';
import { listFailedAndWatched } from '../../journal/queries/open-transfers.ts';
import { transactionsById } from '../../journal/queries/transactions.ts';
import { transfersById } from '../../journal/queries/transfers.ts';

/** After this a person may well have paid them another way. */
const RESEND_WITHIN_SECONDS = DAY_MS / 1000;

/**
 * Adds the reason for the cancellation. A transfer that is to be resent in smaller transactions
 * stays watched until then.
 */
export function withRefusal(
  standing: TransferState,
  { successor, funded }: Pick<Transfer, 'successor'> & { funded: AnyTransaction },
  now: number,
): TransferState {
  const refused = refusalOf(funded);
  if (!refused || standing.status !== 'failed') return standing;

  const summary = `No node would take its transaction (${refused.reason}). ${standing.summary}`;
  const isRecent = now <= (funded.outcome?.time ?? now) + RESEND_WITHIN_SECONDS;
  if (successor !== null || !isRecent || !isToBeSplit(funded)) return { ...standing, summary };

  const next =
    'Do not pay it another way: once that is final, the desk sends it again in a smaller transaction.';
  return { ...standing, summary: `${summary} ${next}`, watched: true, resending: true };
}

/**
 * False once `cancelWanted` is set: a person cancelled the batch, or the desk has already tried
 * once.
 */
export function isToBeSplit(transaction: AnyTransaction): boolean {
  return refusalOf(transaction)?.tooLarge === true && !transaction.cancelWanted;
}

/** Those whose cancellation is in a block, and that have not been sent again yet. */
export async function awaitingSplit(db: Db, batch?: string): Promise<Transfer[]> {
  const failed = await listFailedAndWatched(db, batch);
  const fundings = await transactionsById(
    db,
    failed.flatMap(({ funding }) => funding ?? []),
  );
  const refused = new Set(fundings.filter(isToBeSplit).map(({ id }) => id));

  return transfersById(
    db,
    failed.flatMap(({ id, funding }) => (refused.has(funding ?? '') ? id : [])),
  );
}

function refusalOf({ attempts, outcome }: AnyTransaction): Refused | undefined {
  if (outcome && outcome.result !== 'cancelled') return undefined;
  return attempts.flatMap((attempt) => ('refused' in attempt && attempt.refused) || [])[0];
}
