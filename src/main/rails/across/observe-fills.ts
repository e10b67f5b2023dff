import { toHex } from 'viem';
import { zip } from '../../../shared/collections.ts';
import { isArrival, type Stage } from '../../../shared/transfer-state.ts';
import { type Read, whether } from '../../chains/evm/call.ts';
import { byView, findLogs } from '../../chains/evm/find-logs.ts';
import { type Log, withTimes } from '../../chains/evm/logs.ts';
import { readAll } from '../../chains/evm/multicall.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { type Delivery, verifyDeliveries } from '../kit/delivery.ts';
import { expecting } from '../kit/evidence.ts';
import { type Followed, GapInLogs, type Observation } from '../kit/observation.ts';
import type { RailContext } from '../kit/rail.ts';
import { readFillTransaction } from './attribution.ts';
import { FILLED, fillStatusOf, STATUS_FILLED } from './contracts.ts';
import { type AcrossOrder, hashOfRelay, markOf, versionOf } from './deposit.ts';
import { type Fill, verifyHandlerRuns } from './handler-runs.ts';
import { argumentsIn } from './logs.ts';
import type { Deposited } from './observe-origin.ts';
import { serviceOf } from './service.ts';

type Transfer = Followed<AcrossOrder>;
export type Found<T> = Fill & { transfer: T; key: string; version: string; altered: boolean };
type Seen = Pick<Observation, 'stages' | 'conflict'>;

/**
 * The outcome of the deposits that are filled. Anyone can fill one unit under a deposit's id, and
 * the pool logs it like any fill. So only the status of the relay hash, which covers every term,
 * counts.
 */
export async function observeFills(
  context: RailContext,
  transfers: readonly Deposited[],
): Promise<Map<Deposited, Seen>> {
  const chain = context.destination;
  const { arrived = [], open = [] } = Object.groupBy(transfers, (each) =>
    each.settled.some((stage) => isOwnFill(each, stage)) ? 'arrived' : 'open',
  );
  const statuses = await readAll(chain, open.map(isFilled));
  const filled = zip(open, statuses).flatMap(([each, done]) => (done ? each : []));

  const deliveries = await verifyFills(chain, await findFills(context, filled));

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

export function isOwnFill({ relay }: Deposited, stage: Stage): boolean {
  return isArrival(stage) && (stage.depositVersion ?? versionOf(relay)) === versionOf(relay);
}

export async function verifyFills<T>(
  chain: Snapshot,
  fills: readonly Found<T>[],
): Promise<[Found<T>, Delivery][]> {
  const {
    altered = [],
    handled = [],
    plain = [],
  } = Object.groupBy(fills, (fill) =>
    fill.altered ? 'altered' : fill.plan.order.handler ? 'handled' : 'plain',
  );
  const [runs, payments] = await Promise.all([
    verifyHandlerRuns(chain, handled),
    verifyDeliveries(chain, 'fulfilled', plain),
  ]);

  const lacking = 'its recipient or its message was changed, by a signature of the account';
  return [
    ...zip(handled, runs),
    ...zip(plain, payments),
    ...altered.map((fill): [Found<T>, Delivery] => [fill, { lacking }]),
  ];
}

function isFilled({ plan, relay }: Deposited): Read<boolean> {
  const status = fillStatusOf(plan.order.destinationPool, hashOfRelay(relay));
  return whether(status, (value) => value === STATUS_FILLED);
}

async function findFills(
  context: RailContext,
  filled: readonly Deposited[],
): Promise<Found<Deposited>[]> {
  const [chain, service] = [context.destination, serviceOf(context)];
  const keyOfLog = (log: Log): string => `${log.address} ${keyOf(argumentsIn(FILLED, log))}`;

  const expected = filled.map((each) => ({
    ...expecting(
      each,
      'destination',
      `${each.plan.order.destinationPool} ${keyOf(each.relay)}`,
      isArrival,
    ),
    ...(service && {
      hint: () => readFillTransaction(service, each.plan.from.chainId, each.relay.depositId),
    }),
  }));
  const logs = await findLogs(chain, {
    addresses: filled.map(({ plan }) => plan.order.destinationPool),
    events: [FILLED],
    topic: { position: 2, values: filled.map(({ relay }) => toHex(relay.depositId)) },
    expected,
    keyOf: keyOfLog,
    happened: byView(({ transfer }) => isFilled(transfer)),
  });
  const fills = new Map((await withTimes(chain, logs)).map((place) => [keyOfLog(place), place]));

  return expected.map(({ key, transfer }) => {
    const place = fills.get(key);
    if (!place) throw new GapInLogs(chain.name, 'a fill');
    return foundAt(place, transfer);
  });
}

export function foundAt<T extends Transfer>(place: Log & { time: number }, transfer: T): Found<T> {
  const fill = argumentsIn(FILLED, place);
  const { execution, recipient, messageHash } = fill;
  const altered = execution.recipient !== recipient || execution.messageHash !== messageHash;
  return {
    transfer,
    plan: transfer.plan,
    place,
    paid: execution.outputAmount,
    key: keyOf(fill),
    version: versionOf(fill),
    altered,
  };
}

export function keyOf(
  relay: Parameters<typeof markOf>[0] & {
    originChainId: bigint;
    depositId: bigint;
    exclusivityDeadline: number;
  },
): string {
  return [relay.originChainId, relay.depositId, relay.exclusivityDeadline, markOf(relay)].join();
}
