import type { Hex } from 'viem';
import { lowest, must, zip } from '../../../../shared/collections.ts';
import { abiAddressOf } from '../../../../shared/families/tron.ts';
import { isArrival } from '../../../../shared/transfer-state.ts';
import type { PlacedLog } from '../../../chains/tron/logs.ts';
import type { TronSnapshot } from '../../../chains/tron/snapshot.ts';
import { GapInLogs } from '../../kit/observation.ts';
import type { RailContext } from '../../kit/rail.ts';
import { claimantOf, FULFILLED, isSolver, PROOF_SENT } from '../contracts.ts';
import type { Filled, FollowedTo, Fulfilment } from '../end.ts';
import { fulfilmentChecker } from '../expiring.ts';
import type { EcoFamily } from '../terms.ts';
import { logsOf, receiptsOf, view } from './portal.ts';

type Transfer = FollowedTo<'tron'>;

/** One search of the logs serves them all. An intent is called undelivered only if the Portal agrees. */
export async function observeDestination(
  { destination: chain }: RailContext<EcoFamily, 'tron'>,
  transfers: readonly Transfer[],
): Promise<Fulfilment[]> {
  const open = transfers.filter(({ settled }) => !settled.some(isArrival));
  const after = lowest(open.map(({ cursor }) => cursor.destination));
  const fills = await findFulfilments(chain, open, after);

  const doubtful = open.filter(
    (each) =>
      !fills.has(each) &&
      !each.undeliverable &&
      (chain.head.time > each.plan.order.route.deadline || each.lastSeen.some(isArrival)),
  );
  const claimants = await Promise.all(
    doubtful.map(({ plan: { order } }) =>
      view(chain, claimantOf(abiAddressOf(order.route.portal), order.intentHash)),
    ),
  );
  if (claimants.some(isSolver)) throw new GapInLogs(chain.name, 'a fulfilment');

  const receipts = await receiptsOf(chain, [...fills.values()]);
  const receiptOf = new Map(receipts.map((receipt) => [receipt.id, receipt]));
  const check = fulfilmentChecker(chain.name);

  return transfers.map((transfer) => {
    const log = fills.get(transfer);
    return log ? check(transfer, must(receiptOf.get(log.id))) : { stages: [], conflict: null };
  });
}

async function findFulfilments(
  chain: TronSnapshot,
  transfers: readonly Transfer[],
  after: number,
): Promise<Map<Transfer, PlacedLog>> {
  const orders = transfers.map(({ plan }) => plan.order);
  const query = {
    addresses: orders.map(({ route }) => route.portal),
    event: FULFILLED,
    position: 1,
    values: orders.map(({ intentHash }) => intentHash),
  } as const;

  const logs = await logsOf(chain, query, after);
  const logOf = new Map(logs.map((log) => [`${log.address} ${log.topics[1]}`, log]));
  return new Map(
    zip(transfers, orders).flatMap(([transfer, { route, intentHash }]) => {
      const log = logOf.get(`${route.portal} ${intentHash}`);
      return log ? [[transfer, log]] : [];
    }),
  );
}

export async function proofsSent(
  chain: TronSnapshot,
  filled: readonly Filled<'tron'>[],
): Promise<{ intentHash: Hex | undefined; tx: string }[]> {
  const query = {
    addresses: filled.map(({ route }) => route.portal),
    event: PROOF_SENT,
    position: 1,
    values: filled.map(({ intentHash }) => intentHash),
  } as const;

  const logs = await logsOf(chain, query, lowest(filled.map(({ block }) => block)) - 1);
  return logs.map(({ topics, id }) => ({ intentHash: topics[1], tx: id }));
}
