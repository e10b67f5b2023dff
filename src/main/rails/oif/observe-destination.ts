import { decodeAbiParameters, type Hex } from 'viem';
import { lowest, must, zip } from '../../../shared/collections.ts';
import { isArrival } from '../../../shared/standing.ts';
import { readLogs, withTimes } from '../../chains/evm/logs.ts';
import { readAll } from '../../chains/evm/multicall.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { witnessDeliveries } from '../delivery.ts';
import { type Followed, GapInLogs, type Observation } from '../rail.ts';
import { FILLED, fillRecordOf } from './contracts.ts';
import { encodeOutputs, type OifOrder, type Output } from './order.ts';

type Seen = Pick<Observation, 'stages' | 'conflict'>;

const [, ...FILL_DATA] = FILLED.inputs;

/** Anyone can fill an output of their own under an order's id, so only the very output counts. */
export async function observeDestination(
  chain: Snapshot,
  transfers: readonly Followed<OifOrder>[],
): Promise<Seen[]> {
  const open = transfers.filter(({ settled }) => !settled.some(isArrival));
  const records = await readAll(
    chain,
    open.map(({ plan: { order } }) =>
      fillRecordOf(order.outputSettler, order.id, order.standard.outputs[0]),
    ),
  );
  const filled = zip(open, records).flatMap(([each, record]) => (record === 0n ? [] : each));

  const logs = await readLogs(chain, {
    addresses: filled.map(({ plan }) => plan.order.outputSettler),
    events: [FILLED],
    topic: { position: 1, values: filled.map(({ plan }) => plan.order.id) },
    after: lowest(filled.map(({ cursor }) => cursor.destination)),
  });
  const fills = new Map(
    (await withTimes(chain, logs)).map((place) => {
      const [, , output, paid] = decodeAbiParameters(FILL_DATA, place.data);
      return [keyOf(must(place.topics[1]), output), { place, paid }];
    }),
  );

  const claims = filled.map(({ plan }) => {
    const fill = fills.get(keyOf(plan.order.id, plan.order.standard.outputs[0]));
    if (!fill) throw new GapInLogs(chain.name, 'a fill');
    return { plan, ...fill };
  });
  const deliveries = await witnessDeliveries(chain, 'fulfilled', claims);
  const found = new Map(zip(filled, zip(claims, deliveries)));

  return transfers.map((transfer): Seen => {
    const [claim, delivery] = found.get(transfer) ?? [];
    if (!claim || !delivery) return { stages: [], conflict: null };
    if ('stage' in delivery) return { stages: [delivery.stage], conflict: null };

    const conflict = `The settler calls it filled in ${claim.place.tx}, but ${delivery.lacking}.`;
    return { stages: [], conflict };
  });
}

function keyOf(id: Hex, output: Output): string {
  return `${id} ${encodeOutputs([output]).toLowerCase()}`;
}
