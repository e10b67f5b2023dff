// GET /v1/transfers, with the fields of tracking-transactions in across-protocol/skills.
import { z } from 'zod';
import type { Conduct } from '../../../../shared/practice-network.ts';
import type { FalseStatuses } from '../../conduct.ts';
import type { Orders, Progress } from './orders.ts';

const ENTRIES = ['deposit', 'fill', 'refund'] as const;
const FALSE_STATES: FalseStatuses = { boast: 'completed', 'odd-status': 'teleported' };

const values = z.array(z.string()).max(100).optional();
const number = z.tuple([z.coerce.number().int().min(0)]).transform(([only]) => only);

const querySchema = z.strictObject({
  limit: number.pipe(z.number().min(1).max(100)).default(50),
  cursor: number.default(0),
  orderId: values,
  txnRef: values,
  depositor: values,
});

export async function listTransfers(
  orders: Orders,
  given: URLSearchParams,
  { mode }: Conduct,
): Promise<object> {
  const { limit, cursor, orderId, txnRef, depositor } = querySchema.parse(
    Object.fromEntries([...given.keys()].map((name) => [name, given.getAll(name)])),
  );

  const matches = (mode === 'unaware' ? [] : await orders.read())
    .filter(
      (order) =>
        (orderId?.includes(order.orderId) ?? true) &&
        (depositor?.some((each) => each.toLowerCase() === order.depositor.toLowerCase()) ?? true) &&
        (txnRef?.some((hash) => ENTRIES.some((type) => order[type]?.transactionHash === hash)) ??
          true),
    )
    .reverse();

  const next = cursor + limit;
  return {
    transfers: matches.slice(cursor, next).map((order) => describe(order, FALSE_STATES[mode])),
    pagination: { nextCursor: next < matches.length ? `${next}` : null },
  };
}

function describe(order: Progress, falseState: string | undefined): object {
  const { orderId, externalId, depositor, recipient, fill, refund } = order;
  const [input, output] = [order.input, order.output].map(({ amount, ...token }) => ({
    token,
    amount,
  }));

  const [state, reason] = fill
    ? ['completed', 'filled']
    : refund
      ? ['refunded', 'refund_confirmed']
      : ['pending', 'finding_relayer'];
  const isTerminal = (falseState ?? state) !== 'pending';

  return {
    orderId,
    externalId,
    fundingMethod: 'approval',
    status: { state: falseState ?? state, reason, isTerminal, finalized: isTerminal },
    origin: { input, depositor: { address: depositor } },
    ...(fill && { destination: { output, recipient: { address: recipient } } }),
    transactions: ENTRIES.flatMap((type) => {
      // A boast names a transaction that exists, and pays nobody on the destination.
      const log = type === 'fill' && falseState ? order.deposit : order[type];
      return log ? { type, transaction: { txnRef: log.transactionHash } } : [];
    }),
  };
}
