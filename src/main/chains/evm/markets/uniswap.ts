import { type Address, encodeFunctionData, parseAbi, zeroAddress } from 'viem';
import { zip } from '../../../../shared/collections.ts';
import { addressRead, type Read } from '../call.ts';
import { tryReadAll } from '../multicall.ts';
import type { Snapshot } from '../snapshot.ts';

/** Of the first SwapRouter. SwapRouter02 takes no deadline, and so has another selector. */
export const EXACT_INPUT_SINGLE =
  'exactInputSingle((address tokenIn, address tokenOut, uint24 fee, address recipient, uint256 deadline, uint256 amountIn, uint256 amountOutMinimum, uint160 sqrtPriceLimitX96) params)';

const ABI = parseAbi([
  'function factory() view returns (address)',
  'function getPool(address a, address b, uint24 fee) view returns (address)',
]);

/** In millionths. */
const FEES = [100, 500, 3_000, 10_000];

export function factoryOf(router: Address): Read<Address> {
  return addressRead(router, encodeFunctionData({ abi: ABI, functionName: 'factory' }));
}

/** The fees at which a pair has a pool, cheapest first. */
export async function feesOfPair(
  chain: Snapshot,
  router: Address,
  a: Address,
  b: Address,
): Promise<number[]> {
  const [factory] = await tryReadAll(chain, [factoryOf(router)]);
  if (!factory) return [];

  const reads = FEES.map((fee) =>
    addressRead(
      factory,
      encodeFunctionData({ abi: ABI, functionName: 'getPool', args: [a, b, fee] }),
    ),
  );
  return zip(FEES, await tryReadAll(chain, reads)).flatMap(([fee, pool]) =>
    pool && pool !== zeroAddress ? fee : [],
  );
}
