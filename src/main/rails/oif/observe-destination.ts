import { decodeAbiParameters, type Hex } from 'viem';
import { must, zip } from '../../../shared/collections.ts';
import { isArrival } from '../../../shared/transfer-state.ts';
import { isSet, type Read } from '../../chains/evm/call.ts';
import { byView, findLogs } from '../../chains/evm/find-logs.ts';
import type { Log } from '../../chains/evm/logs.ts';
import { withTimes } from '../../chains/evm/logs.ts';
import { readAll } from '../../chains/evm/multicall.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { verifyDeliveries } from '../kit/delivery.ts';
import { expecting } from '../kit/evidence.ts';
import { type Followed, GapInLogs, type Observation } from '../kit/observation.ts';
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
  const records = await readAll(chain, open.map(recordOf));
  const filled = zip(open, records).flatMap(([each, record]) => (record === 0n ? [] : each));

  const logs = await findLogs(chain, {
    addresses: filled.map(({ plan }) => plan.order.outputSettler),
    events: [FILLED],
    topic: { position: 1, values: filled.map(({ plan }) => plan.order.id) },
    expected: filled.map((each) =>
      expecting(each, 'destination', keyOfOrder(each.plan.order), isArrival),
    ),
    keyOf: (log) => fillIn(log).key,
    happened: byView(({ transfer }) => isSet(recordOf(transfer))),
  });
  const fills = new Map(
    (await withTimes(chain, logs)).map((place) => {
      const { key, paid } = fillIn(place);
      return [key, { place, paid }];
    }),
  );

  const claims = filled.map(({ plan }) => {
    const fill = fills.get(keyOfOrder(plan.order));
    if (!fill) throw new GapInLogs(chain.name, 'a fill');
    return { plan, ...fill };
  });
  const deliveries = await verifyDeliveries(chain, 'fulfilled', claims);
  const found = new Map(zip(filled, zip(claims, deliveries)));

  return transfers.map((transfer): Seen => {
    const [claim, delivery] = found.get(transfer) ?? [];
    if (!claim || !delivery) return { stages: [], conflict: null };
    if ('stage' in delivery) return { stages: [delivery.stage], conflict: null };

    const conflict = `The settler calls it filled in ${claim.place.tx}, but ${delivery.lacking}.`;
    return { stages: [], conflict };
  });
}

function recordOf({ plan: { order } }: Followed<OifOrder>): Read<bigint> {
  return fillRecordOf(order.outputSettler, order.id, order.standard.outputs[0]);
}

function fillIn({ topics, data }: Log): { key: string; paid: bigint } {
  const [, , output, paid] = decodeAbiParameters(FILL_DATA, data);
  return { key: keyOf(must(topics[1]), output), paid };
}

function keyOfOrder({ id, standard }: OifOrder): string {
  return keyOf(id, standard.outputs[0]);
}

function keyOf(id: Hex, output: Output): string {
  return `${id} ${encodeOutputs([output]).toLowerCase()}`;
}
