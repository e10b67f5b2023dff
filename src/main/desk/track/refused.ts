// Transfers whose transaction the desk cancelled, since no node would take it.
import type { Standing } from '../../../shared/standing.ts';
import { DAY_MS } from '../../../shared/words.ts';
import type { AnyTransaction, Refused, Transfer } from '../../journal/records.ts';

/** After this a person may well have paid them another way. */
const RESEND_WITHIN_SECONDS = DAY_MS / 1000;

/** Says why it was cancelled. One that is to be sent again in smaller transactions stays watched until then. */
export function withRefusal(
  standing: Standing,
  { successor, funded }: Pick<Transfer, 'successor'> & { funded: AnyTransaction },
  now: number,
): Standing {
  const refused = refusalOf(funded);
  if (!refused || standing.status !== 'failed') return standing;

  const summary = `No node would take its transaction (${refused.reason}). ${standing.summary}`;
  const isRecent = now <= (funded.outcome?.time ?? now) + RESEND_WITHIN_SECONDS;
  if (successor !== null || !isRecent || !isToBeSplit(funded)) return { ...standing, summary };

  const next =
    'Do not pay it another way: once that is final, the desk sends it again in a smaller transaction.';
  return { ...standing, summary: `${summary} ${next}`, watched: true };
}

/** `cancelWanted` ends it: a person has cancelled the batch, or the desk has had its one try. */
export function isToBeSplit(transaction: AnyTransaction): boolean {
  return refusalOf(transaction)?.tooLarge === true && !transaction.cancelWanted;
}

function refusalOf({ attempts, outcome }: AnyTransaction): Refused | undefined {
  if (outcome && outcome.result !== 'cancelled') return undefined;
  return attempts.flatMap((attempt) => ('refused' in attempt && attempt.refused) || [])[0];
}
