import { askServiceStatuses, type Diagnostics, type Examined } from '../kit/search.ts';
import type { RelayOrder, Served } from './order.ts';
import type { RelayContext } from './part.ts';
import { readReport, serviceOn } from './service.ts';

const MEANINGS = {
  // Relay knows its own quote, and has yet to see the deposit.
  waiting: 'unknown',
  depositing: 'open',
  pending: 'open',
  submitted: 'open',
  delayed: 'open',
  success: 'delivered',
  refund: 'refunded',
  failure: 'failed',
} as const;

export async function examine(
  context: RelayContext,
  transfers: readonly Examined<RelayOrder, Served, Served>[],
): Promise<Diagnostics[]> {
  const statuses = await askServiceStatuses(transfers, async ({ plan }) => {
    const { status, txs } = await readReport(serviceOn(context), plan.order.requestId);
    // Relay says "refund" from the moment that it decides on one.
    const says = status === 'refund' && txs.length === 0 ? 'failed' : MEANINGS[status];
    return { name: 'Relay', says, word: status };
  });

  return transfers.map(({ plan }, index) => ({
    escrow: { name: 'depository', address: plan.order.depository },
    service: statuses[index],
  }));
}
