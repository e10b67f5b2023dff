import { type Address, encodeFunctionData, maxUint256, parseAbi } from 'viem';
import { addressRead, type Call, type Read, wordOf } from '../call.ts';

export const SUPPLY =
  'supply(address asset, uint256 amount, address onBehalfOf, uint16 referralCode)';

const ABI = parseAbi([
  'function getReserveData(address asset)',
  'function withdraw(address asset, uint256 amount, address to)',
]);

/** Word offsets in the reserve's data, which are the same in every release of v3. */
const RATE_WORD = 2;
const RECEIPT_WORD = 8;

const RAY_PER_BPS = 1e23;

/** `rateBps` is what lenders earn a year, before compounding. */
export type Reserve = { receipt: Address; rateBps: number };

/** A token that the pool does not list has the zero address for its receipt. */
export function reserveOf(pool: Address, asset: Address): Read<Reserve> {
  const read = addressRead(
    pool,
    encodeFunctionData({ abi: ABI, functionName: 'getReserveData', args: [asset] }),
    RECEIPT_WORD,
  );

  return {
    ...read,
    decode: (answer) => ({
      receipt: read.decode(answer),
      rateBps: Number(wordOf(answer, RATE_WORD)) / RAY_PER_BPS,
    }),
  };
}

export function withdrawFromPool(
  pool: Address,
  asset: Address,
  amount: bigint | 'all',
  to: Address,
): Call {
  const args = [asset, amount === 'all' ? maxUint256 : amount, to] as const;
  return { to: pool, data: encodeFunctionData({ abi: ABI, functionName: 'withdraw', args }) };
}
