import { type Group, must } from '../../../../shared/collections.ts';
import { failureIn, UnavailableError } from '../../../../shared/errors.ts';
import { readAuthorizations } from '../../../chains/evm/outbox/authorizations.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import type { Authorization } from '../../../journal/model/records.ts';
import { requireTransfer } from '../../../journal/queries/transfers.ts';
import { openRail } from '../../model/rail-context.ts';
import type { Broadcaster } from './sender.ts';

export const authorizationBroadcaster: Broadcaster = {
  /**
   * Submits each authorization to its rail until it is accepted. A Safe's file is delivered by a
   * person.
   */
  async push(desk, views, waiting: Group<Authorization>) {
    const { head } = await views(waiting[0]);
    const failures: string[] = [];

    for (const {
      id,
      content,
      attempts: [{ hash, acceptedAt }],
      cancelWanted,
      rejection,
      sendBy,
    } of waiting) {
      if (content.kind !== 'message' || acceptedAt !== null || cancelWanted) continue;
      if (head.time > sendBy) continue;

      const transfer = await requireTransfer(desk.journal.db, content.transfer);
      const { rail, context } = await openRail(desk, views, [transfer]);
      const reason = await failureIn(() => must(rail.submit)(context, transfer, content.signature));

      const event: JournalEvent =
        reason === null
          ? { kind: 'transaction_accepted', transaction: id, hash, time: head.time }
          : { kind: 'transaction_rejected', transaction: id, reason };
      if (reason === null || reason !== rejection) await desk.journal.record([event]);
      if (reason !== null) failures.push(reason);
    }
    if (failures[0]) throw new UnavailableError(failures[0]);
  },

  outcomes: async (views, open: Group<Authorization>) =>
    readAuthorizations(await views(open[0]), open),
};
