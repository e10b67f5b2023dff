import { isCoin } from '../../../shared/assets.ts';
import { zip } from '../../../shared/collections.ts';
import { paysOtherRows } from '../../chains/evm/row-tags.ts';
import { verifyDeliveries } from '../kit/delivery.ts';
import type { Followed, Observation } from '../kit/observation.ts';
import type { RailContext } from '../kit/rail.ts';
import { observeCoin } from './coin.ts';

export async function observe(
  { origin }: RailContext,
  transfers: readonly Followed[],
): Promise<Observation[]> {
  // Check whichever transaction used the nonce, since another wallet may have sped up this payment.
  const unsettled = transfers.filter(
    ({ settled, funding, plan }) =>
      settled.length === 0 && !isCoin(plan.to) && !paysOtherRows(funding, plan),
  );
  const claims = unsettled.map(({ plan, funding }) => ({
    plan,
    place: { ...funding, tx: funding.hash },
    isDoubtful: funding.result !== 'succeeded',
  }));
  const deliveries = new Map(zip(unsettled, await verifyDeliveries(origin, 'delivered', claims)));

  const observations = transfers.map(async (transfer) => {
    if (isCoin(transfer.plan.to)) return observeCoin(origin, transfer);

    const seen = { stages: [...transfer.settled], escrow: null, conflict: null };
    const delivery = deliveries.get(transfer);

    if (delivery && 'stage' in delivery) return { ...seen, stages: [delivery.stage] };
    if (!delivery || transfer.funding.result !== 'succeeded') return seen;
    return { ...seen, conflict: `The transaction succeeded, but ${delivery.lacking}.` };
  });
  return Promise.all(observations);
}
