import { toHex } from 'viem';
import { lowest, must, zip } from '../../../shared/collections.ts';
import { isArrival, type Stage } from '../../../shared/standing.ts';
import { type Read, whether } from '../../chains/evm/call.ts';
import { byView, findLogs } from '../../chains/evm/find-logs.ts';
import { type Log, readLogs, withTimes } from '../../chains/evm/logs.ts';
import { blockBefore } from '../../chains/evm/mined.ts';
import { readAll } from '../../chains/evm/multicall.ts';
import { paysOtherRows } from '../../chains/evm/row-tags.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { type Delivery, witnessDeliveries } from '../delivery.ts';
import { expecting } from '../evidence.ts';
import { type Followed, GapInLogs, type Lane, type Observation } from '../rail.ts';
import { readFillTransaction } from './attribution.ts';
import { bufferOf, DEPOSITED, FILLED, fillStatusOf, STATUS_FILLED } from './contracts.ts';
import { type AcrossOrder, hashOfRelay, markOf } from './deposit.ts';
import { type Fill, witnessHandler } from './handler-runs.ts';
import { argumentsIn } from './logs.ts';
import type { Deposited } from './observe-origin.ts';
import { serviceOf } from './service.ts';

type Seen = Pick<Observation, 'stages' | 'conflict'>;

/**
 * What became of those that are filled. Anyone can fill one unit under a deposit's id, and the pool
 * logs it like any fill. So only the status of the relay hash, which covers every term, counts.
 */
export async function observeFills(
  lane: Lane,
  transfers: readonly Deposited[],
): Promise<Map<Deposited, Seen>> {
  const chain = lane.destination;
  const { arrived = [], open = [] } = Object.groupBy(transfers, ({ settled }) =>
    settled.some(isArrival) ? 'arrived' : 'open',
  );
  const statuses = await readAll(chain, open.map(isFilled));
  const filled = zip(open, statuses).flatMap(([each, done]) => (done ? each : []));

  const deliveries = await witnessFills(chain, await findFills(lane, filled));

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

/** For deposits that are not on the origin, and so have no id: a fill on all their other terms. */
export async function searchForFills(
  { origin, destination: chain }: Lane,
  transfers: readonly Transfer[],
): Promise<(Stage | undefined)[]> {
  const logs = await readLogs(chain, {
    addresses: transfers.map(({ plan }) => plan.order.destinationPool),
    events: [FILLED],
    topic: { position: 1, values: transfers.map(({ plan }) => toHex(plan.from.chainId)) },
    after: lowest(transfers.map(({ cursor }) => cursor.destination)),
  });
  const byMark = new Map(transfers.map((each) => [markOf(each.plan.order.deposit), each]));
  const transferOf = (log: Log): Transfer | undefined =>
    byMark.get(markOf(argumentsIn(FILLED, log)));

  const places = await withTimes(chain, logs.filter(transferOf));
  const found = places.map((place) => foundAt(place, must(transferOf(place))));

  const arrivals = new Map<Transfer, Stage>();
  for (const [{ transfer }, delivery] of await witnessFills(
    chain,
    await unclaimed(origin, found),
  )) {
    if ('stage' in delivery) arrivals.set(transfer, delivery.stage);
  }
  return transfers.map((each) => arrivals.get(each));
}

type Transfer = Followed<AcrossOrder>;
type Found<T> = Fill & { transfer: T; key: string; altered: boolean };

/** Equal payments in two batches can share all their terms. A fill is then for the deposit whose id it bears. */
async function unclaimed(
  origin: Snapshot,
  fills: readonly Found<Transfer>[],
): Promise<Found<Transfer>[]> {
  if (fills.length === 0) return [];

  const orders = fills.map(({ transfer }) => transfer.plan.order);
  const buffers = await readAll(
    origin,
    orders.map(({ pool }) => bufferOf(pool, 'fillDeadlineBuffer')),
  );
  // The pool takes no deposit longer than this before its deadline.
  const earliest = zip(orders, buffers).map(
    ([{ deposit }, buffer]) => deposit.fillDeadline - Number(buffer),
  );
  const logs = await readLogs(origin, {
    addresses: orders.map(({ pool }) => pool),
    events: [DEPOSITED],
    topic: { position: 3, values: orders.map(({ deposit }) => deposit.depositor) },
    after: await blockBefore(origin, lowest(earliest)),
  });

  const originChainId = BigInt(origin.config.id);
  const depositedIn = new Map(
    logs.map((log) => [keyOf({ ...argumentsIn(DEPOSITED, log), originChainId }), log.tx]),
  );
  return fills.filter(({ key, transfer: { funding, plan } }) => {
    // What displaced a payment may be that very payment, signed again elsewhere.
    const tx = depositedIn.get(key);
    return tx === undefined || (tx === funding.hash && !paysOtherRows(funding, plan));
  });
}

async function witnessFills<T>(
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
    witnessHandler(chain, handled),
    witnessDeliveries(chain, 'fulfilled', plain),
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

async function findFills(lane: Lane, filled: readonly Deposited[]): Promise<Found<Deposited>[]> {
  const [chain, service] = [lane.destination, serviceOf(lane)];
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

function foundAt<T extends Transfer>(place: Log & { time: number }, transfer: T): Found<T> {
  const fill = argumentsIn(FILLED, place);
  const { execution, recipient, messageHash } = fill;
  const altered = execution.recipient !== recipient || execution.messageHash !== messageHash;
  return {
    transfer,
    plan: transfer.plan,
    place,
    paid: execution.outputAmount,
    key: keyOf(fill),
    altered,
  };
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
