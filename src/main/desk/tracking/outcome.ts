// What a transaction's outcome means for one of the transfers in it.
import type { Outcome } from '../../journal/model/records.ts';

const UNATTRIBUTED =
  'An order that this journal did not sign sent an equal payment of TON, and the desk cannot tell ' +
  'whether that was for this transfer. Ask whoever else pays from this wallet. If it is still owed, ' +
  'pay it under a new reference.';

export function outcomeFor(transfer: string, outcome: Outcome): Outcome {
  if (outcome.spedUp) return { ...outcome, result: 'succeeded' };
  if (!outcome.unattributed) return outcome;

  return wasSent(transfer, outcome)
    ? { ...outcome, difference: UNATTRIBUTED }
    : { ...outcome, result: 'displaced' };
}

/** On TON an order can succeed and yet skip a transfer's messages. */
export function wasSent(transfer: string, { result, sent }: Outcome): boolean {
  return result === 'succeeded' && (!sent || (sent[transfer] ?? []).some((lt) => lt !== null));
}
