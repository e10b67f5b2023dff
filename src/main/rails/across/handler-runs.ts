// What MulticallHandler did with the money of a fill.
import { getAbiItem } from 'viem';
import { type Move, NATIVE } from '../../../shared/actions/script.ts';
import { formatMoney, sum } from '../../../shared/amount.ts';
import { must } from '../../../shared/collections.ts';
import type { EvmPlan } from '../../../shared/transfer.ts';
import { type Log, readLogs, readTokenTransfers } from '../../chains/evm/logs.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import type { Delivery } from '../kit/delivery.ts';
import { stageAt } from '../kit/evidence.ts';
import { FILLED } from './contracts.ts';
import type { AcrossOrder } from './deposit.ts';
import { HANDLER } from './message.ts';

/** `place` is the pool's log of it, which comes before the money moves. */
export type Fill = { plan: EvmPlan<AcrossOrder>; place: Log & { time: number }; paid: bigint };

const CALLS_FAILED = getAbiItem({ abi: HANDLER, name: 'CallsFailed' });

export async function verifyHandlerRuns(
  chain: Snapshot,
  fills: readonly Fill[],
): Promise<Delivery[]> {
  const blocks = fills.map(({ place }) => place.block);
  const holders = fills.map(({ plan }) => must(plan.order.handler));
  const tokens = fills
    .flatMap(({ plan }) => plan.script?.tokens ?? [plan.to])
    .flatMap(({ address }) => (address === NATIVE ? [] : address));

  const [marks, outflows] = await Promise.all([
    readLogs(chain, {
      addresses: [...holders, ...fills.map(({ place }) => place.address)],
      events: [FILLED, CALLS_FAILED],
      blocks,
    }),
    readTokenTransfers(chain, { tokens, side: 'from', holders, blocks }),
  ]);
  const marksIn = Map.groupBy(marks, ({ tx }) => tx);
  const outflowsIn = Map.groupBy(outflows, ({ tx }) => tx);

  return fills.map((fill) => {
    const { place, plan } = fill;
    const { handler } = plan.order;

    // The pool cannot be re-entered, so the handler has finished by the time of its next fill.
    const later = (marksIn.get(place.tx) ?? []).filter(({ index }) => index > place.index);
    const end = later.find(({ address }) => address === place.address)?.index ?? Infinity;
    const moved = (outflowsIn.get(place.tx) ?? []).filter(
      ({ index, from, to, amount }) =>
        index > place.index && index < end && from === handler && to !== handler && amount > 0n,
    );

    // Anyone can make the handler log a failure afterwards. This fill's comes before anything moves.
    const first = moved[0]?.index ?? end;
    const failed = later.some(({ address, index }) => address === handler && index < first);

    const moves = moved.map(({ address, to, amount }) => ({ token: address, to, amount }));
    return deliveryBy(chain.name, fill, moves, failed);
  });
}

function deliveryBy(
  chain: string,
  { plan, place }: Fill,
  moves: Move[],
  failed: boolean,
): Delivery {
  const { script, recipient, to, amount, found } = plan;
  const hasActions = script !== undefined || found?.opaque;

  // Actions may send the token anywhere.
  const payee = hasActions ? (failed ? script?.fallback : undefined) : recipient;
  const paid = sum(
    moves.map((move) =>
      move.token === to.address && (payee === undefined || move.to === payee) ? move.amount : 0n,
    ),
  );
  if (paid < amount) {
    const where = payee ? ` for ${payee}` : '';
    const shown = formatMoney({ ...to, amount: paid });
    return { lacking: `the token shows only ${shown} leaving its handler${where}` };
  }

  if (!hasActions) return { stage: stageAt('fulfilled', chain, place, paid) };

  const stage = { ...stageAt('fulfilled', chain, place, amount), moves };
  const reason = "one of them failed in Across's handler, which does not log which";
  return { stage: failed ? { ...stage, name: 'fell_back', reason } : stage };
}
