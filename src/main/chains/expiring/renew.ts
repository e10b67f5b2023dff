import { DeclinedError, RefusedError } from '../../../shared/errors.ts';
import type { JournalEvent } from '../../journal/model/events.ts';
import type { ExpiringAttempt, TonAttempt } from '../../journal/model/records.ts';
import { changedSince } from '../../journal/queries/revisions.ts';
import type { PushContext } from '../outbox.ts';
import type { Expiring } from './send.ts';

/** The order is now cancelled, and those beside it are not affected. */
export class RenewalRefused extends RefusedError {}

/**
 * Journals a new attempt for an order whose last one has lapsed. That is a new signature, so the
 * policy and the recipients are checked again, and an order that fails either is cancelled whole.
 */
export async function renew(
  { journal, violationOf, unpayableAmong, screened }: PushContext,
  order: Expiring,
  makeAttempt: () => Promise<TonAttempt | ExpiringAttempt>,
): Promise<void> {
  const { id: transaction } = order;
  const carried =
    'consignments' in order ? order.consignments.map(({ transfer }) => transfer) : order.transfers;
  const ids = order.purpose === 'fund' ? carried : [];

  const problem = (await violationOf(journal.db, ids)) ?? (await unpayableAmong(ids));
  const made = problem ?? (await makeAttempt().catch(ifDeclined));

  const refusal = await journal.transact(async ({ db, record }) => {
    if ((await changedSince(db, 'transactions', [order])).size > 0) return null;

    const violation = 'message' in made ? made : await violationOf(db, ids);
    if (!violation) {
      const relied = order.batch && ids.length > 0 ? await screened(db, order.batch) : [];
      if ('hash' in made)
        await record([...relied, { kind: 'transaction_replaced', transaction, attempt: made }]);
      return null;
    }

    const text = `An order on ${order.chain} lapsed, and is not signed again. ${violation.message}`;
    await record([
      { kind: 'transaction_cancel_wanted', transaction },
      ...ids.map((transfer): JournalEvent => ({ kind: 'transfer_noted', transfer, text })),
    ]);
    return text;
  });
  if (refusal) throw new RenewalRefused(refusal);
}

/** It cancels the order too, or every later pass would prompt on the device again. */
function ifDeclined(error: unknown): DeclinedError {
  if (error instanceof DeclinedError) return error;
  throw error;
}
