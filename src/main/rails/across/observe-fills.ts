import { toHex } from 'viem';
import { lowest, zip } from '../../../shared/collections.ts';
import { isArrival } from '../../../shared/standing.ts';
import { readLogs, withTimes } from '../../chains/evm/logs.ts';
import { readAll } from '../../chains/evm/multicall.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { type Delivery, witnessDeliveries } from '../delivery.ts';
import { GapInLogs, type Observation } from '../rail.ts';
import { FILLED, fillStatusOf, STATUS_FILLED } from './contracts.ts';
import { hashOfRelay, markOf } from './deposit.ts';
import { type Fill, witnessHandler } from './handler-runs.ts';
import { argumentsIn } from './logs.ts';
import type { Deposited } from './observe-origin.ts';

type Seen = Pick<Observation, 'stages' | 'conflict'>;

/**
 * What became of those that are filled. Anyone can fill one unit under a deposit's id, and the pool
 * logs it like any fill. So only the status of the relay hash, which covers every term, counts.
 */
export async function observeFills(
  chain: Snapshot,
  transfers: readonly Deposited[],
): Promise<Map<Deposited, Seen>> {
  const { arrived = [], open = [] } = Object.groupBy(transfers, ({ settled }) =>
    settled.some(isArrival) ? 'arrived' : 'open',
  );
  const statuses = await readAll(
    chain,
    open.map(({ plan, relay }) => fillStatusOf(plan.order.destinationPool, hashOfRelay(relay))),
  );
  const filled = zip(open, statuses).flatMap(([each, status]) =>
    status === STATUS_FILLED ? each : [],
  );

  const {
    altered = [],
    handled = [],
    plain = [],
  } = Object.groupBy(await findFills(chain, filled), (fill) =>
    fill.altered ? 'altered' : fill.plan.order.handler ? 'handled' : 'plain',
  );
  const [runs, payments] = await Promise.all([
    witnessHandler(chain, handled),
    witnessDeliveries(chain, 'fulfilled', plain),
  ]);

  const lacking = 'its recipient or its message was changed, by a signature of the account';
  const deliveries: [Found, Delivery][] = [
    ...zip(handled, runs),
    ...zip(plain, payments),
    ...altered.map((fill): [Found, Delivery] => [fill, { lacking }]),
  ];

  const seen = new Map<Deposited, Seen>(
    arrived.map((each) => [each, { stages: [], conflict: null }]),
  );
  for (const [{ transfer, place }, delivery] of deliveries) {
    seen.set(
      transfer,
      'stage' in delivery
        ? { stages: [delivery.stage], conflict: null }
        : {
            stages: [],
            conflict: `Across calls it filled in ${place.tx}, but ${delivery.lacking}.`,
          },
    );
  }
  return seen;
}

type Found = Fill & { transfer: Deposited; altered: boolean };

async function findFills(chain: Snapshot, filled: readonly Deposited[]): Promise<Found[]> {
  const logs = await readLogs(chain, {
    addresses: filled.map(({ plan }) => plan.order.destinationPool),
    events: [FILLED],
    topic: { position: 2, values: filled.map(({ relay }) => toHex(relay.depositId)) },
    after: lowest(filled.map(({ cursor }) => cursor.destination)),
  });

  const fills = new Map(
    (await withTimes(chain, logs)).map((place) => {
      const logged = argumentsIn(FILLED, place);
      return [`${place.address} ${keyOf(logged)}`, { place, logged }];
    }),
  );

  return filled.map((transfer) => {
    const { plan, relay } = transfer;
    const fill = fills.get(`${plan.order.destinationPool} ${keyOf(relay)}`);
    if (!fill) throw new GapInLogs(chain.name, 'a fill');

    const { execution, recipient, messageHash } = fill.logged;
    const altered = execution.recipient !== recipient || execution.messageHash !== messageHash;
    return { transfer, plan, place: fill.place, paid: execution.outputAmount, altered };
  });
}

function keyOf(
  relay: Parameters<typeof markOf>[0] & {
    originChainId: bigint;
    depositId: bigint;
    exclusivityDeadline: number;
  },
): string {
  return [relay.originChainId, relay.depositId, relay.exclusivityDeadline, markOf(relay)].join();
}
