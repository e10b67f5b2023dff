import { z } from 'zod';
import { type Answer, json } from '../loopback.ts';
import type { RelayChain } from './chain.ts';
import type { Progress } from './ledger.ts';
import type { Quoted } from './quote-book.ts';
import type { Failure } from './solver.ts';

/** All that the service knows of one request. `claimed` overrides its true status. */
export type OperationState = Progress & {
  quoted: Quoted;
  failure: Failure | undefined;
  claimed: string | undefined;
};

const filtersSchema = z.array(z.strictObject({ id: z.union([z.string(), z.array(z.string())]) }));

export const listingSchema = z.object({
  id: z.string().optional(),
  orderId: z.string().optional(),
  depositTxHash: z.string().optional(),
  filters: z
    .string()
    .transform((text) => JSON.parse(text))
    .pipe(filtersSchema)
    .default([]),
  limit: z.coerce.number().int().min(1).max(50).default(20),
  continuation: z.coerce.number().int().min(0).default(0),
});

function statusOf({ deposit, payout, failure, claimed }: OperationState): string {
  if (claimed) return claimed;
  if (payout) return payout.failReason ? 'refund' : 'success';
  if (failure) return 'failure';
  return deposit ? 'pending' : 'waiting';
}

function reasonsOf({ payout, failure }: OperationState, none: string | null): object {
  return {
    failReason: payout?.failReason ?? failure?.failReason ?? none,
    refundFailReason: failure?.refundFailReason ?? none,
  };
}

export function answerStatus(operationState: OperationState): Answer {
  const { deposit, payout } = operationState;

  return json(200, {
    status: statusOf(operationState),
    inTxHashes: deposit ? [deposit.txHash] : [],
    txHashes: payout ? [payout.txHash] : [],
    ...reasonsOf(operationState, 'N/A'),
  });
}

/** Of Relay's many filters, it knows only those by id, order and deposit. A quote is no request until it is paid. */
export function answerListing(
  states: readonly OperationState[],
  { filters, limit, continuation, ...asked }: z.output<typeof listingSchema>,
  chains: readonly RelayChain[],
): Answer {
  const wanted = new Set(filters.flatMap((group) => group.id));
  const matches = states.filter(
    ({ quoted: { requestId, orderId }, deposit }) =>
      deposit &&
      (filters.length === 0 || wanted.has(requestId)) &&
      (asked.id ?? requestId) === requestId &&
      (asked.orderId ?? orderId) === orderId &&
      (asked.depositTxHash ?? deposit.txHash) === deposit.txHash,
  );
  const end = continuation + limit;

  const requests = matches.slice(continuation, end).map((operationState) => {
    const { requestId, orderId, user, order } = operationState.quoted;
    const [inTxs, outTxs] = [operationState.deposit, operationState.payout].map((seen) =>
      seen ? [{ txHash: seen.txHash, chainId: seen.chainId, timestamp: seen.timestamp }] : [],
    );
    const [{ currency: address, expectedAmount: amount, minimumAmount }] = order.output.payments;
    const chainId = chains.find(({ name }) => name === order.output.chainId)?.id;
    const outputCurrency = { currency: { chainId, address }, amount, minimumAmount };
    const route = { quoted: { destination: { outputCurrency } } };

    return {
      id: requestId,
      status: statusOf(operationState),
      user,
      recipient: order.output.payments[0].recipient,
      data: { inTxs, outTxs, route, ...reasonsOf(operationState, null) },
      protocol: { orderId },
    };
  });
  return json(200, { requests, ...(end < matches.length && { continuation: `${end}` }) });
}
