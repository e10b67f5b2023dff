import { UNSERVED_RECIPIENT } from '../../../../shared/practice-network.ts';
import type { Backoff } from '../../backoff.ts';
import type { Chain } from '../../evm/chain.ts';
import { callTo } from '../../evm/contracts.ts';
import { awaitsBlock, sendAs } from '../../evm/roles.ts';
import { CALLS_PER_BLOCK, simulateCalls } from '../../evm/solver-account.ts';
import { ADAPTER, adapter, type Orders, RELAYER_ROLE } from './orders.ts';

/** Between the last fill and the first refund, so that two chains' clocks cannot allow both. */
export const REFUND_AFTER_SECONDS = 600;

/** Fills the orders to one chain, and refunds those from it that have expired. */
export async function settleOn(
  chain: Chain,
  orders: Orders,
  backoff: Backoff,
  isFilling: boolean,
): Promise<void> {
  if (await awaitsBlock(chain, RELAYER_ROLE)) return;

  const open = (await orders.read()).filter(
    ({ orderId, fill, refund }) => !fill && !refund && backoff.isDue(orderId),
  );
  if (open.length === 0) return;
  const now = await chain.time();

  const calls = open.flatMap(({ orderId: key, input, output, depositor, recipient, fillBy }) => {
    const call = (name: string, ...args: unknown[]) => ({
      key,
      data: callTo(ADAPTER, adapter.abi, name, key, ...args).data,
    });

    if (input.chainId === chain.id && now > fillBy + REFUND_AFTER_SECONDS)
      return call('refund', input.address, depositor);

    const isServed = isFilling && recipient !== UNSERVED_RECIPIENT;
    return output.chainId === chain.id && isServed && now <= fillBy
      ? call('fill', output.address, recipient, BigInt(output.amount))
      : [];
  });

  const some = calls.slice(0, CALLS_PER_BLOCK);
  const { transactions, failed } = await simulateCalls(chain, RELAYER_ROLE, ADAPTER, some);
  for (const { key } of failed) backoff.postpone(key);
  if (transactions.length > 0) await sendAs(chain, RELAYER_ROLE, transactions);
}
