import { z } from 'zod';
import { readHoldings } from '../kit/holdings.ts';
import type { RailContext } from '../kit/rail.ts';
import { askServiceStatuses, type Diagnostics, type Examined } from '../kit/search.ts';
import type { TrailsOrder } from './order.ts';
import { CODES, call, statusSchema } from './service.ts';

const MEANINGS = {
  // Trails knows its own quote, and has not picked up the deposit.
  QUOTED: 'unknown',
  COMMITTED: 'unknown',
  EXECUTING: 'open',
  SUCCEEDED: 'delivered',
  REFUNDED: 'refunded',
  FAILED: 'failed',
  ABORTED: 'failed',
  INVALID: 'failed',
} as const;

const schema = z.object({ intent: z.object({ status: statusSchema }) });

export async function examine(
  context: RailContext,
  transfers: readonly Examined<TrailsOrder>[],
): Promise<Diagnostics[]> {
  const statuses = await askServiceStatuses(transfers, async ({ plan }) => {
    const answer = await call(context, 'GetIntent', { intentId: plan.order.intentId }, schema);
    if ('error' in answer)
      return answer.code === CODES.notFound
        ? { name: 'Trails', says: 'unknown', word: 'not found' }
        : undefined;

    const { status } = answer.value.intent;
    return { name: 'Trails', says: MEANINGS[status], word: status };
  });

  const holdings = await readHoldings(
    context.origin,
    transfers.map(({ plan }) => ({ holder: plan.order.origin.address, token: plan.from.address })),
  );

  return transfers.map(({ plan, standing }, index) => ({
    service: statuses[index],
    strays: holdings[index]?.strays,
    // Once it has gone into the bridge, the origin's address no longer says where it is.
    ...(!standing.stages.some(({ name }) => name === 'forwarded') && {
      escrow: { name: "intent's address", address: plan.order.origin.address },
    }),
  }));
}
