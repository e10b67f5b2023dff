// A reorg can give a deposit another id. A relayer that filled it before the reorg has then paid the
// recipient under a relay hash that no deposit has, and the deposit is filled again or refunded.
import { toHex } from 'viem';
import { lowest, must, zip } from '../../../shared/collections.ts';
import { isArrival, type Stage } from '../../../shared/transfer-state.ts';
import { isLong, readFirstPage } from '../../chains/evm/find-logs.ts';
import {
  type Blocks,
  type Log,
  readLogs,
  toTokenTransfer,
  transfersOf,
  withTimes,
} from '../../chains/evm/logs.ts';
import { blockBefore } from '../../chains/evm/mined.ts';
import { readAll } from '../../chains/evm/multicall.ts';
import { paysOtherRows } from '../../chains/evm/row-tags.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import type { Followed } from '../kit/observation.ts';
import type { RailContext } from '../kit/rail.ts';
import { bufferOf, DEPOSITED, FILLED } from './contracts.ts';
import { type AcrossOrder, markOf, versionOf } from './deposit.ts';
import { argumentsIn } from './logs.ts';
import { type Found, foundAt, isOwnFill, keyOf, verifyFills } from './observe-fills.ts';
import type { Deposited } from './observe-origin.ts';

type Transfer = Followed<AcrossOrder>;

/** By transfer id: the fills that are not among its settled stages. */
export type Strays = Map<string, Stage[]>;

/** For deposits that are not on the origin, and so have no id: any fill on all their other terms. */
export function findFillsOfUnfunded(
  context: RailContext,
  transfers: readonly Transfer[],
): Promise<Strays> {
  const open = transfers.filter((each) => !each.settled.some(isArrival) || hasUnsettledFill(each));
  return search(context, open, { after: lowest(open.map(({ cursor }) => cursor.destination)) }, []);
}

/**
 * Fills that match a deposit's terms, other than its own fill. No state points to one, so none is
 * found if the node serves too few blocks at a time.
 */
export async function findStrayFills(
  context: RailContext,
  deposited: readonly Deposited[],
  ownFills: ReadonlyMap<Deposited, { stages: Stage[] }>,
): Promise<Strays> {
  const chain = context.destination;
  const open = deposited.filter((each) => !hasEnded(each) || hasUnsettledFill(each));
  if (open.length === 0) return new Map();

  // The pool does not index a fill's recipient, and the token does.
  const query = transfersOf({
    tokens: open.map(({ plan }) => plan.to.address),
    side: 'to',
    holders: open.map(
      ({ plan }) =>
        ((plan.script || plan.found?.addressed) && plan.order.handler) || plan.recipient,
    ),
  });
  const after = lowest(open.map(({ cursor }) => cursor.destination));
  if (isLong(chain, after)) return new Map();

  const first = await readFirstPage(chain, query, after);
  const rest = isLong(chain, first.reached)
    ? []
    : await readLogs(chain, { ...query, after: first.reached });

  const payments = [...first.logs, ...rest].flatMap(toTokenTransfer);
  const known = Map.groupBy(
    deposited
      .flatMap((each) => [...each.settled, ...(ownFills.get(each)?.stages ?? [])])
      .filter(isArrival),
    ({ tx }) => tx,
  );
  const blocks = payments.flatMap(({ tx, block }) => (known.get(tx)?.pop() ? [] : block));
  return search(context, open, { blocks }, deposited);
}

/** An earlier poll saw its deposit final, and saw it filled or expired. */
function hasEnded(transfer: Deposited): boolean {
  const { settled, lastSeen } = transfer;
  return (
    settled.some(({ name }) => name === 'published') &&
    (settled.some((stage) => isOwnFill(transfer, stage)) ||
      lastSeen.some(({ name }) => name === 'expired'))
  );
}

function hasUnsettledFill({ settled, lastSeen }: Transfer): boolean {
  return lastSeen.filter(isArrival).length > settled.filter(isArrival).length;
}

async function search(
  { origin, destination: chain }: RailContext,
  transfers: readonly Transfer[],
  blocks: Blocks,
  deposited: readonly Deposited[],
): Promise<Strays> {
  const logs = await readLogs(chain, {
    addresses: transfers.map(({ plan }) => plan.order.destinationPool),
    events: [FILLED],
    topic: { position: 1, values: [toHex(origin.config.id)] },
    ...blocks,
  });
  const byMark = new Map(transfers.map((each) => [markOf(each.plan.order.deposit), each]));
  const deposits = new Set(deposited.map(({ relay }) => keyOf(relay)));

  function transferOf(log: Log): Transfer | undefined {
    const fill = argumentsIn(FILLED, log);
    const transfer = byMark.get(markOf(fill));
    const isSettled = transfer?.settled.some(
      ({ depositVersion }) => depositVersion === versionOf(fill),
    );
    return isSettled || deposits.has(keyOf(fill)) ? undefined : transfer;
  }

  const places = await withTimes(chain, logs.filter(transferOf));
  const found = places.map((place) => foundAt(place, must(transferOf(place))));

  const strays: Strays = new Map();
  for (const [fill, delivery] of await verifyFills(chain, await unclaimed(origin, found))) {
    if (!('stage' in delivery)) continue;

    const { id } = fill.transfer;
    strays.set(id, [
      ...(strays.get(id) ?? []),
      { ...delivery.stage, depositVersion: fill.version },
    ]);
  }
  return strays;
}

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
