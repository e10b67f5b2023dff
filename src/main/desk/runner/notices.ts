import { spokenTotal } from '../../../shared/amount.ts';
import { PAID, spokenShares, tallyOfRows } from '../../../shared/batch-figures.ts';
import type { Notice } from '../../../shared/desk-event.ts';
import { counted, inDeskWords } from '../../../shared/words.ts';
import type { Db } from '../../journal/model/tables.ts';
import { batchesToSign } from '../../journal/queries/batches.ts';
import { batchesUnderWay, type Needy, urgentNeeds } from '../../journal/queries/needs.ts';
import { viewBatch } from '../views/views.ts';

/** What is under way and what waits, at one moment. Notices come from the change between two. */
export type NoticeState = { busy: ReadonlySet<string>; needy: readonly Needy[] };

const NEWS = {
  attention: { title: 'Attention needed', what: 'did not go as planned', screen: 'overview' },
  refundable: { title: 'Money to reclaim', what: 'can be refunded now', screen: 'refunds' },
} as const;

export async function readNoticeState(db: Db): Promise<NoticeState> {
  // In this order, so that a batch whose last wave is signed meanwhile is in one list or the other.
  const approved = (await batchesToSign(db)).map(({ id }) => id);
  const busy = new Set([...approved, ...(await batchesUnderWay(db))]);
  return { busy, needy: await urgentNeeds(db) };
}

export async function noticesBetween(
  db: Db,
  before: NoticeState,
  after: NoticeState,
): Promise<Notice[]> {
  const ended = [...before.busy].filter((id) => !after.busy.has(id));
  const notices = (await Promise.all(ended.map((id) => batchNotice(db, id)))).flat();

  const known = new Map(before.needy.map(({ id, need }) => [id, need]));
  for (const [kind, { title, what, screen }] of Object.entries(NEWS)) {
    const fresh = after.needy.filter(({ id, need }) => need === kind && known.get(id) !== need);
    const [first, second] = fresh;
    if (!first) continue;

    const body = `${counted(fresh.length, 'transfer')} ${what}.`;
    notices.push({
      title,
      body,
      needsSomeone: true,
      place: second ? { screen } : { transfer: first.id },
    });
  }
  return notices;
}

/** A title begins with the news, because a long one is truncated where it is shown. */
async function batchNotice(db: Db, id: string): Promise<Notice[]> {
  const batch = await viewBatch(db, id);
  // A found batch gets no notice: nobody sent it, and whoever found it is looking at it.
  if (batch.source === 'found') return [];

  const { counts, figures, name, review } = batch;
  const place = { batch: id };

  if (counts.planned) {
    if (figures.state === 'dated') return [];

    // With no error, it was a person who paused it.
    const [error] = review.errors;
    return error
      ? [{ title: `Stopped: ${name}`, body: inDeskWords(error.message), needsSomeone: true, place }]
      : [];
  }

  if (batch.resending > 0) {
    const body = `${counted(batch.resending, 'transfer')} will be sent again in smaller transactions. Do not pay them another way.`;
    return [{ title: `Delayed: ${name}`, body, needsSomeone: true, place }];
  }

  const all = tallyOfRows(figures);
  const unpaid = all.transfers - tallyOfRows(figures, PAID).transfers;
  if (figures.state === 'discarded') return [];

  if (figures.state === 'delivered') {
    const body = `${spokenTotal(all.amounts)} in ${counted(all.transfers, 'transfer')}.`;
    return [{ title: `Delivered: ${name}`, body, needsSomeone: false, place }];
  }

  // Until its money is back, a transfer on some rails can still be delivered.
  const isOpen = figures.state === 'refundable' || figures.state === 'refund_pending';
  const title = `${unpaid === 0 ? 'Paid' : isOpen ? 'Not all delivered' : 'Ended'}: ${name}`;
  const needsSomeone = unpaid > tallyOfRows(figures, ['discarded']).transfers;
  return [{ title, body: `${spokenShares(figures)}.`, needsSomeone, place }];
}
