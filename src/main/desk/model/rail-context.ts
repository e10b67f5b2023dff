import { type Group, grouped } from '../../../shared/collections.ts';
import type { Family } from '../../../shared/families/family.ts';
import type { Plan } from '../../../shared/transfer.ts';
import type { ChainViews } from '../../chains/views.ts';
import { transfersRefundedIn } from '../../journal/queries/transfers.ts';
import type { AnyRail, RailContext } from '../../rails/kit/rail.ts';
import { railOf } from '../../rails/registry.ts';
import type { Desk } from './desk.ts';

type Routed = { plan: Pick<Plan, 'rail' | 'account' | 'from' | 'to'> };

/** A rail is asked about one account's transfers between one pair of chains at a time. */
export function byRoute<T extends Routed>(transfers: readonly T[]): Group<T>[] {
  return grouped(
    transfers,
    ({ plan: { rail, account, from, to } }) => `${rail} ${account} ${from.chainId} ${to.chainId}`,
  );
}

/** Transfers that draw on one sequence of nonces. */
export function bySender<T extends Routed>(transfers: readonly T[]): Group<T>[] {
  return grouped(transfers, ({ plan }) => `${plan.account} ${plan.from.chainId}`);
}

export async function openRail(
  { config, services, environment, journal }: Desk,
  views: ChainViews,
  [{ plan }]: Group<Routed>,
): Promise<{ rail: AnyRail; context: RailContext<Family, Family> }> {
  const [origin, destination] = await Promise.all([views.any(plan.from), views.any(plan.to)]);
  const refundedIn: RailContext['refundedIn'] = async (tx) =>
    (await transfersRefundedIn(journal.db, tx)).map(({ plan, standing: { stages } }) => ({
      plan,
      stages,
    }));

  const context = { origin, destination, config, views, services, environment, refundedIn };
  return { rail: railOf(plan), context };
}
