// Cancels payments whose beneficiary was listed after they were signed.
import { unique } from '../../../shared/collections.ts';
import type { JournalEvent } from '../../journal/model/events.ts';
import type { AnyTransaction, Transfer } from '../../journal/model/records.ts';
import type { Db } from '../../journal/model/tables.ts';
import { transactionsById } from '../../journal/queries/transactions.ts';
import { transfersOfBatch } from '../../journal/queries/transfers.ts';
import { openLists, whyPlanListed } from '../controls/screening/screen.ts';
import type { Desk } from '../model/desk.ts';

type Hit = { transaction: string; carried: Transfer[]; text: string };

/**
 * A transaction is cancelled whole, with the other rows that it pays. One that a node has may still
 * win the race. Says why, for each that it cancels.
 */
export async function cancelListed(
  desk: Desk,
  waiting: readonly AnyTransaction[],
): Promise<string[]> {
  const { journal } = desk;
  const ids = (await hitsAmong(desk, journal.db, waiting)).map(({ transaction }) => transaction);
  if (ids.length === 0) return [];

  return journal.transact(async ({ db, record }) => {
    const hits = await hitsAmong(desk, db, await transactionsById(db, ids));
    await record(
      hits.flatMap(({ transaction, carried, text }): JournalEvent[] => [
        { kind: 'transaction_cancel_wanted', transaction },
        ...carried.map(({ id }): JournalEvent => ({ kind: 'transfer_noted', transfer: id, text })),
      ]),
    );
    return hits.map(({ text }) => text);
  });
}

async function hitsAmong(desk: Desk, db: Db, waiting: readonly AnyTransaction[]): Promise<Hit[]> {
  const payments = waiting.filter(
    ({ kind, purpose, outcome, cancelWanted }) =>
      kind !== 'external' && purpose === 'fund' && !outcome && !cancelWanted,
  );
  const lists = payments.length > 0 ? await openLists(desk, db) : null;
  if (!lists || lists.entries.size === 0) return [];

  const sending: Transfer[] = [];
  for (const batch of unique(payments.flatMap((each) => each.batch ?? [])))
    sending.push(...(await transfersOfBatch(db, batch, 'sending')));
  const byFunding = Map.groupBy(sending, ({ funding }) => funding);

  return payments.flatMap(({ id, chain }) => {
    const carried = byFunding.get(id) ?? [];
    const why = carried.map(({ plan }) => whyPlanListed(lists, plan)).find(Boolean);
    const text = `${why} A payment to it on ${chain} was signed before that. It is being cancelled, with any row that was signed with it.`;
    return why ? { transaction: id, carried, text } : [];
  });
}
