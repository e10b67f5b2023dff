import type { Address } from 'viem';
import { unique, zip } from '../../../../shared/collections.ts';
import { isArrival } from '../../../../shared/transfer-state.ts';
import { isSet } from '../../../chains/evm/call.ts';
import { byView, findLogs } from '../../../chains/evm/find-logs.ts';
import { type Log, withTimes } from '../../../chains/evm/logs.ts';
import { readAll } from '../../../chains/evm/multicall.ts';
import { readCode, type Snapshot } from '../../../chains/evm/snapshot.ts';
import { verifyDeliveries } from '../../kit/delivery.ts';
import { expecting } from '../../kit/evidence.ts';
import { GapInLogs } from '../../kit/observation.ts';
import type { RailContext } from '../../kit/rail.ts';
import { CANCELLED, claimantOf, FULFILLED, hasCancel } from '../contracts.ts';
import type { FollowedTo, Fulfilment } from '../end.ts';
import { requestFulfilment, serviceOn } from '../service.ts';
import type { EcoFamily } from '../terms.ts';

type Transfer = FollowedTo<'evm'>;

/** The Portal's state says whether each intent is fulfilled; logs say where, and what was paid. */
export async function observeDestination(
  context: RailContext<EcoFamily, 'evm'>,
  transfers: readonly Transfer[],
): Promise<Fulfilment[]> {
  const chain = context.destination;
  const open = transfers.filter(({ settled }) => !settled.some(isArrival));
  const claimants = await readAll(
    chain,
    open.map(({ plan: { order } }) => claimantOf(order.route.portal, order.intentHash)),
  );
  const claimed = zip(open, claimants).filter(([, claimant]) => claimant !== 0n);

  const fills = await findFulfilments(context, await mayBeFulfilled(chain, claimed));
  const fillOf = new Map(fills.map((log) => [log.topics[1], log]));

  // An earlier Portal lets a solver name any claimant, so a fulfilment's log overrides `CANCELLED`.
  const filled = claimed.flatMap(([each, claimant]) =>
    claimant === CANCELLED && !fillOf.has(each.plan.order.intentHash) ? [] : each,
  );
  const claims = filled.map(({ plan }) => {
    const place = fillOf.get(plan.order.intentHash);
    if (!place) throw new GapInLogs(chain.name, 'a fulfilment');
    return { plan, place };
  });
  const deliveries = zip(claims, await verifyDeliveries(chain, 'fulfilled', claims));

  const seen = new Map(
    zip(filled, deliveries).map(([transfer, [{ place }, delivery]]): [Transfer, Fulfilment] => [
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

/**
 * A Portal that can cancel lets no solver use `CANCELLED`, so such an intent needs no search there.
 */
async function mayBeFulfilled(
  chain: Snapshot,
  claimed: readonly [Transfer, bigint][],
): Promise<Transfer[]> {
  const portalOf = ({ plan }: Transfer): Address => plan.order.route.portal;
  const marked = claimed.flatMap(([each, claimant]) => (claimant === CANCELLED ? each : []));

  const cancelling = new Set<Address>();
  for (const portal of unique(marked.map(portalOf)))
    if (hasCancel(await readCode(chain, portal))) cancelling.add(portal);

  return claimed.flatMap(([each, claimant]) =>
    claimant === CANCELLED && cancelling.has(portalOf(each)) ? [] : each,
  );
}

async function findFulfilments(
  context: RailContext<EcoFamily, 'evm'>,
  transfers: readonly Transfer[],
): Promise<(Log & { time: number })[]> {
  const service = serviceOn(context);
  const orders = transfers.map(({ plan }) => plan.order);

  const logs = await findLogs(context.destination, {
    addresses: orders.map(({ route }) => route.portal),
    events: [FULFILLED],
    topic: { position: 1, values: orders.map(({ intentHash }) => intentHash) },
    expected: zip(transfers, orders).map(([each, { intentHash }]) => ({
      ...expecting(each, 'destination', intentHash, isArrival),
      ...(service && { hint: () => requestFulfilment(service, intentHash) }),
    })),
    keyOf: ({ topics }) => topics[1],
    happened: byView(({ transfer: { plan } }) =>
      isSet(claimantOf(plan.order.route.portal, plan.order.intentHash)),
    ),
  });
  return withTimes(context.destination, logs);
}
