import { decodeFunctionResult, encodeFunctionData, type Hex, multicall3Abi } from 'viem';
import type { Chain } from '../evm/chain.ts';
import { MULTICALL } from '../evm/genesis.ts';
import type { Order } from './calls.ts';
import { PORTAL, portalAbi } from './contracts.ts';

/** Those orders whose whole reward is in its vault, or has been paid out against a proof. */
export async function fundedOrders(orders: Order[]): Promise<Set<Order>> {
  // A reorg can undo a fill that was already paid for. The solver then owes it.
  const isPaid = ({ source, hash }: Order): boolean => source.ledger.withdrawn.has(hash);
  const funded = new Set(orders.filter(isPaid));

  const unpaid = orders.filter((order) => !funded.has(order));
  for (const [chain, group] of Map.groupBy(unpaid, ({ source }) => source.chain)) {
    for (const order of await askPortal(chain, group)) funded.add(order);
  }
  return funded;
}

async function askPortal(chain: Chain, orders: Order[]): Promise<Order[]> {
  const calls = orders.map(({ intent: { destination, route, reward } }) => ({
    target: PORTAL,
    allowFailure: true,
    callData: encodeFunctionData({
      abi: portalAbi,
      functionName: 'isIntentFunded',
      args: [destination, route, reward],
    }),
  }));

  const aggregate = { abi: multicall3Abi, functionName: 'aggregate3' } as const;
  const request = { to: MULTICALL, data: encodeFunctionData({ ...aggregate, args: [calls] }) };
  const data = await chain.rpc<Hex>('eth_call', request, 'latest');

  const answers = decodeFunctionResult({ ...aggregate, data });
  return orders.filter((_, index) => answers[index]?.success && Number(answers[index].returnData));
}
