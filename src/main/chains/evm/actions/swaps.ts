import {
  type Address,
  decodeFunctionData,
  encodeFunctionData,
  maxUint256,
  parseAbiItem,
  toFunctionSelector,
} from 'viem';
import type { Script } from '../../../../shared/actions/script.ts';
import { sum } from '../../../../shared/amount.ts';
import { grouped, zip } from '../../../../shared/collections.ts';
import type { Call } from '../call.ts';
import { EXACT_INPUT_SINGLE } from '../markets/uniswap.ts';
import { approvalFromZero } from '../simulate.ts';

/** One trade in one Uniswap pool, as a trace saw it. `pool` names the pool and the direction. */
export type Swap = {
  step: number;
  pool: string;
  router: Address;
  from: Address;
  into: Address;
  fee: number;
  paid: bigint;
  got: bigint;
};

const abi = [parseAbiItem(`function ${EXACT_INPUT_SINGLE}`)] as const;
const SELECTOR = toFunctionSelector(abi[0]);

export function swapsIn(
  { steps, tokens }: Script,
  traced: readonly { changes: readonly bigint[] }[],
): Swap[] {
  return zip(steps, traced).flatMap(([{ target: router, data }, { changes }], step) => {
    if (!data.startsWith(SELECTOR)) return [];

    const [{ tokenIn: from, tokenOut: into, fee }] = decodeFunctionData({ abi, data }).args;
    const changeIn = (token: Address): bigint =>
      changes[tokens.findIndex(({ address }) => address === token)] ?? 0n;
    const swap = {
      step,
      pool: [router, from, into, fee].join(),
      router,
      from,
      into,
      fee,
      paid: -changeIn(from),
      got: changeIn(into),
    };
    return swap.paid > 0n ? swap : [];
  });
}

/** Calls by which `trader`, who has every token, moves the prices as far as these swaps did. */
export function replayOf(swaps: readonly Swap[], trader: Address): Call[] {
  return grouped(swaps, ({ pool }) => pool).flatMap((alike) => {
    const [{ router, from: tokenIn, into: tokenOut, fee }] = alike;
    const amountIn = sum(alike.map(({ paid }) => paid));
    const params = {
      tokenIn,
      tokenOut,
      fee,
      recipient: trader,
      deadline: maxUint256,
      amountIn,
      amountOutMinimum: 0n,
      sqrtPriceLimitX96: 0n,
    };

    return [
      ...approvalFromZero(tokenIn, router, amountIn),
      { to: router, data: encodeFunctionData({ abi, args: [params] }) },
    ];
  });
}
