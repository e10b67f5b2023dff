import { must } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { RemedyOutcome } from '../../../../shared/remedy.ts';
import type { Outcome } from '../../../journal/model/records.ts';
import { readRemedies } from '../../../journal/queries/remedies.ts';
import { transactionsById } from '../../../journal/queries/transactions.ts';
import type { Desk } from '../../model/desk.ts';
import { refresh } from '../../tracking/refresh.ts';
import { investigate } from '../investigate/investigate.ts';

const ENDINGS: Record<Outcome['result'], string> = {
  succeeded: 'It is in a block.',
  reverted: 'Its transaction reverted, so nothing but gas was spent.',
  cancelled: 'Its transaction was cancelled.',
  displaced: 'Another transaction of the account took its nonce.',
  lapsed: 'It was not executed in time, and no longer can be.',
};

/** How a remedy has ended. An intent that it created is found, and tracked from then on. */
export async function outcomeOf(desk: Desk, digest: string): Promise<RemedyOutcome> {
  const { db } = desk.journal;
  const [remedy] = await readRemedies(db, { digest });
  if (!remedy) throw new RefusedError('The journal has no such remedy.');

  const { step, subject } = remedy;
  const transfers = step === 'create-intent' ? [] : [subject];
  await refresh(desk, transfers);

  const transaction = must((await transactionsById(db, [remedy.transaction]))[0]);
  const { outcome, rejection } = transaction;
  const withSafe = transaction.kind === 'authorization';
  if (!outcome) {
    const words = withSafe
      ? "Its file waits for the Safe's owners."
      : `It is signed, and waits for a block.${rejection ? ` The node says: ${rejection}` : ''}`;
    return { state: 'waiting', words, tx: null, transfers, withSafe };
  }

  const { result, hash: tx } = outcome;
  const done = result === (step === 'cancel' ? 'cancelled' : 'succeeded');
  const words = [
    step === 'cancel' && result === 'succeeded'
      ? 'The payment reached a block first, so it was not cancelled.'
      : ENDINGS[result],
  ];
  if (done && step === 'cancel-intent') {
    words.push('It can be refunded once the proof of its cancellation has reached its origin.');
  }
  if (done && step === 'create-intent') {
    const found = await investigate(desk, { text: tx, days: 1 });
    transfers.push(...found.transfers.map(({ id }) => id));
    words.push(...found.remarks);
  }
  return { state: done ? 'done' : 'failed', words: words.join(' '), tx, transfers, withSafe };
}
