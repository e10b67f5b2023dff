import type { RailContext } from '../kit/rail.ts';
import { askServiceStatuses, type Diagnostics, type Examined } from '../kit/search.ts';
import { readStatus } from './attribution.ts';
import type { AcrossOrder } from './deposit.ts';
import { serviceOf } from './service.ts';

const MEANINGS = {
  unfilled: 'open',
  pending: 'open',
  slowFillRequested: 'open',
  filled: 'delivered',
  slowFilled: 'delivered',
  expired: 'failed',
  refunded: 'refunded',
} as const;

export async function examine(
  context: RailContext,
  transfers: readonly Examined<AcrossOrder>[],
): Promise<Diagnostics[]> {
  const service = serviceOf(context);

  const statuses = await askServiceStatuses(transfers, async ({ plan, standing }) => {
    const id = standing.stages.find(({ name }) => name === 'published')?.orderId;
    if (!service || id === undefined) return undefined;

    const status = await readStatus(service, plan.from.chainId, BigInt(id));
    return {
      name: 'Across',
      says: status ? MEANINGS[status] : 'unknown',
      word: status ?? 'not found',
    };
  });

  return transfers.map(({ plan }, index) => ({
    escrow: { name: 'pool', address: plan.order.pool },
    service: statuses[index],
  }));
}
