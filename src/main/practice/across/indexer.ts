// The stand-in's answers to /deposits and /deposit/status.
import type { Hex } from 'viem';
import { z } from 'zod';
import { addressSchema } from '../../../shared/address.ts';
import type { Conduct } from '../../../shared/practice-network.ts';
import { isoTime } from '../../../shared/words.ts';
import type { FalseStatuses } from '../conduct.ts';
import { addressIn, type Deposit, fillOf, type Ledgers } from './ledger.ts';
import { amount, chainId } from './routes.ts';

type Indexed = Deposit & { status: string; fill: Hex | undefined; refund: Hex | undefined };

/** Across lists at most this many deposits. */
const MOST_LISTED = 1_000;

const FALSE_STATUSES: FalseStatuses = { 'odd-status': 'mislaid', boast: 'filled' };

const listSchema = z.object({
  depositor: addressSchema.optional(),
  status: z.string().optional(),
  skip: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(1).max(MOST_LISTED).default(50),
});

const statusSchema = z.union([
  z.object({ depositTxnRef: z.string(), index: z.coerce.number().int().min(0).default(0) }),
  z.object({ originChainId: chainId, depositId: amount }),
]);

export async function listDeposits(
  ledgers: Ledgers,
  query: unknown,
  conduct: Conduct,
): Promise<object> {
  const { depositor, status, skip, limit } = listSchema.parse(query);

  return (await indexed(ledgers, conduct))
    .filter((each) => !depositor || addressIn(each.depositor) === depositor)
    .filter((each) => !status || each.status === status)
    .reverse()
    .sort((a, b) => b.time - a.time)
    .slice(skip, Math.min(skip + limit, MOST_LISTED))
    .map((each) => ({
      ...stateOf(each),
      depositor: addressIn(each.depositor),
      recipient: addressIn(each.recipient),
      inputToken: addressIn(each.inputToken),
      inputAmount: each.inputAmount,
      outputToken: addressIn(each.outputToken),
      outputAmount: each.outputAmount,
      message: each.message,
      fillDeadline: isoTime(each.fillDeadline),
      quoteTimestamp: isoTime(each.quoteTimestamp),
      depositBlockTimestamp: isoTime(each.time),
      speedups: [],
    }));
}

/** Null where there is no such deposit. */
export async function findDeposit(
  ledgers: Ledgers,
  given: unknown,
  conduct: Conduct,
): Promise<object | null> {
  const query = statusSchema.parse(given);
  const matches = (await indexed(ledgers, conduct)).filter(({ tx, originChainId, depositId }) =>
    'index' in query
      ? tx === query.depositTxnRef.toLowerCase()
      : Number(originChainId) === query.originChainId && depositId === query.depositId,
  );

  const currentIndex = 'index' in query ? query.index : 0;
  const deposit = matches[currentIndex];
  if (!deposit) return null;

  const status = deposit.status === 'unfilled' ? 'pending' : deposit.status;
  const pagination = { currentIndex, maxIndex: matches.length - 1 };
  return { ...stateOf({ ...deposit, status }), pagination };
}

function stateOf(deposit: Indexed): object {
  return {
    status: deposit.status,
    originChainId: Number(deposit.originChainId),
    destinationChainId: Number(deposit.destinationChainId),
    depositId: deposit.depositId,
    depositTxHash: deposit.tx,
    depositTxnRef: deposit.tx,
    fillTxnRef: deposit.fill,
    depositRefundTxnRef: deposit.refund,
  };
}

async function indexed(ledgers: Ledgers, { mode }: Conduct): Promise<Indexed[]> {
  if (mode === 'unaware') return [];

  const all = await ledgers.readAfresh();
  const now = Math.min(...(await Promise.all([...all.keys()].map((chain) => chain.time()))));

  return [...all.values()].flatMap(({ deposits }) =>
    deposits.map((deposit) => {
      const fill = fillOf(all, deposit);
      const refund = fill ? undefined : deposit.sweptIn;
      const waiting = deposit.fillDeadline < now ? 'expired' : 'unfilled';
      const status = FALSE_STATUSES[mode] ?? (fill ? 'filled' : refund ? 'refunded' : waiting);

      return { ...deposit, fill, refund, status };
    }),
  );
}
