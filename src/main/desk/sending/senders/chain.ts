// Joins a family's outbox to what it cannot import: the rails and the policy.

import { isOverLimit } from '../../../../shared/batch.ts';
import type { Group } from '../../../../shared/collections.ts';
import type { Family } from '../../../../shared/families/family.ts';
import type { SnapshotOn } from '../../../chains/adapter.ts';
import type {
  CheckPolicy,
  Fund,
  FundingOn,
  Outbox,
  PushContext,
  TransactionOn,
} from '../../../chains/outbox.ts';
import { adapterOf } from '../../../chains/registry.ts';
import type { ChainViews, Place } from '../../../chains/views.ts';
import { requireBatch } from '../../../journal/queries/batches.ts';
import { transfersById } from '../../../journal/queries/transfers.ts';
import { evaluatePolicy } from '../../controls/policy/evaluate.ts';
import {
  listedAmong,
  openLists,
  otherAddressesToScreen,
  screenedEvents,
} from '../../controls/screening/screen.ts';
import type { Desk } from '../../model/desk.ts';
import { byRoute, openRail } from '../../model/rail-context.ts';
import { readRecipients, unpayableAmong } from '../../model/recipients.ts';
import type { Broadcaster, Payer } from './sender.ts';

/** For an account that signs and sends its own transactions. */
export const chainSender: Payer & Broadcaster = {
  async nextWave(desk, drafts) {
    const adapter = await adapterOf(drafts[0].plan.from.family);
    return (await adapter.loadOutbox()).nextWave(desk, drafts);
  },

  async funds(desk, views, drafts) {
    const { chain, outbox } = await openOutbox(views, drafts[0].plan.from);
    return outbox.funds(desk, chain, drafts);
  },

  async prepare(desk, views, drafts, history) {
    const { chain, outbox } = await openOutbox(views, drafts[0].plan.from);
    return outbox.prepare({ ...desk, fund: fundingByRails(desk, views) }, chain, drafts, history);
  },

  async history(desk, views, name, account) {
    const { chain, outbox } = await openOutbox(views, { chain: name });
    return outbox.history(desk, chain, account);
  },

  async push(desk, views, waiting: Group<TransactionOn<Family>>) {
    const { chain, outbox } = await openOutbox(views, waiting[0]);
    const violationOf: CheckPolicy = async (db, ids) => {
      const transfers = await transfersById(db, ids);
      const batch = transfers[0] && (await requireBatch(db, transfers[0].batch));
      const liftable = batch && batch.approval !== 'draft' && isOverLimit(batch.review);
      return (await evaluatePolicy(desk, db, transfers, { again: true, liftable })).errors[0];
    };

    const firstUnpayable: PushContext['unpayableAmong'] = async (ids) => {
      const { db } = desk.journal;
      const transfers = await transfersById(db, ids);
      const others = await otherAddressesToScreen(desk, views, transfers);
      const [hit] = listedAmong(await openLists(desk, db), transfers, others);
      return hit ?? unpayableAmong(await readRecipients(views, transfers))[0];
    };

    const screened: PushContext['screened'] = async (db, batch) =>
      screenedEvents(batch, (await openLists(desk, db)).screening);

    await outbox.push(
      { ...desk, violationOf, unpayableAmong: firstUnpayable, screened },
      chain,
      waiting,
    );
  },

  async outcomes(views, open: Group<TransactionOn<Family>>) {
    const { chain, outbox } = await openOutbox(views, open[0]);
    return outbox.outcomes(chain, open);
  },
};

/** The rails of drafts that leave a chain of family `F` give that family's funding. */
export function fundingByRails<F extends Family>(desk: Desk, views: ChainViews): Fund<F> {
  return async (drafts) => {
    const funded: Awaited<ReturnType<Fund<F>>> = [];

    for (const group of byRoute(drafts)) {
      const { rail, context } = await openRail(desk, views, group);
      const fundings = (await rail.fund(context, group)) as FundingOn<F>[];
      funded.push({ fundings, reverts: rail.reverts });
    }
    return funded;
  };
}

async function openOutbox(
  views: ChainViews,
  place: Place,
): Promise<{ chain: SnapshotOn<Family>; outbox: Outbox<Family> }> {
  const { chain, adapter } = await views.open(place);
  return { chain, outbox: await adapter.loadOutbox() };
}
