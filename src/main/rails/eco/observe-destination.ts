import { lowest, zip } from '../../../shared/collections.ts';
import { isArrival } from '../../../shared/standing.ts';
import { readLogs, withTimes } from '../../chains/evm/logs.ts';
import { readAll } from '../../chains/evm/multicall.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { witnessDeliveries } from '../delivery.ts';
import { type Followed, GapInLogs, type Observation } from '../rail.ts';
import { CANCELLED, claimantOf, FULFILLED } from './contracts.ts';
import type { EcoOrder } from './intent.ts';

type Seen = Pick<Observation, 'stages' | 'conflict'> & { cancelled?: boolean };

/** The Portal's state says whether each intent is fulfilled; logs say where, and what was paid. */
export async function observeDestination(
  chain: Snapshot,
  transfers: readonly Followed<EcoOrder>[],
): Promise<Seen[]> {
  const open = transfers.filter(({ settled }) => !settled.some(isArrival));
  const claimants = await readAll(
    chain,
    open.map(({ plan: { order } }) => claimantOf(order.route.portal, order.intentHash)),
  );
  const claimed = zip(open, claimants).filter(([, claimant]) => claimant !== 0n);

  const fills = await withTimes(
    chain,
    await readLogs(chain, {
      addresses: claimed.map(([{ plan }]) => plan.order.route.portal),
      events: [FULFILLED],
      topic: { position: 1, values: claimed.map(([{ plan }]) => plan.order.intentHash) },
      after: lowest(claimed.map(([{ cursor }]) => cursor.destination)),
    }),
  );
  const fillOf = new Map(fills.map((log) => [log.topics[1], log]));

  // An earlier Portal lets a solver name any claimant, so a fulfilment's log outranks the mark.
  const filled = claimed.flatMap(([each, claimant]) =>
    claimant === CANCELLED && !fillOf.has(each.plan.order.intentHash) ? [] : each,
  );
  const claims = filled.map(({ plan }) => {
    const place = fillOf.get(plan.order.intentHash);
    if (!place) throw new GapInLogs(chain.name, 'a fulfilment');
    return { plan, place };
  });
  const deliveries = zip(claims, await witnessDeliveries(chain, 'fulfilled', claims));

  const seen = new Map(
    zip(filled, deliveries).map(([transfer, [{ place }, delivery]]): [Followed, Seen] => [
      transfer,
      'stage' in delivery
        ? { stages: [delivery.stage], conflict: null }
        : {
            stages: [],
            conflict: `The Portal calls it fulfilled in ${place.tx}, but ${delivery.lacking}.`,
          },
    ]),
  );
  const marked = new Set(claimed.map(([transfer]) => transfer));
  return transfers.map(
    (transfer) =>
      seen.get(transfer) ?? { stages: [], conflict: null, cancelled: marked.has(transfer) },
  );
}
