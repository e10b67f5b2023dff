import { decodeFunctionResult, encodeFunctionData, type Hex, multicall3Abi } from 'viem';
import type { Chain } from '../../evm/chain.ts';
import { MULTICALL } from '../../evm/genesis.ts';
import type { Order } from '../book.ts';
import { PORTAL } from '../contracts.ts';
import { encodeFundingCheck } from './calls.ts';

/** Gives those orders whose whole reward is in its vault. */
export async function askPortal(chain: Chain, orders: Order[]): Promise<Order[]> {
  const calls = orders.map(({ intent }) => ({
    target: PORTAL,
    allowFailure: true,
    callData: encodeFundingCheck(intent),
  }));

  const aggregate = { abi: multicall3Abi, functionName: 'aggregate3' } as const;
  const request = { to: MULTICALL, data: encodeFunctionData({ ...aggregate, args: [calls] }) };
  const data = await chain.rpc<Hex>('eth_call', request, 'latest');

  const answers = decodeFunctionResult({ ...aggregate, data });
  return orders.filter((_, index) => answers[index]?.success && Number(answers[index].returnData));
}
