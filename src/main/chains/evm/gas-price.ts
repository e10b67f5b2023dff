import { encodeFunctionData, parseAbi } from 'viem';
import { divideUp } from '../../../shared/amount.ts';
import { GAS_TOKEN_DECIMALS } from '../../../shared/families/evm.ts';
import { type Call, type Read, wordOf } from './call.ts';
import { readDataCosts } from './data-fee.ts';
import { decimalsOf } from './erc20.ts';
import { tryReadAll } from './multicall.ts';
import { marketFees } from './outbox/fees.ts';
import type { Snapshot } from './snapshot.ts';

const ABI = parseAbi([
  'function latestRoundData() view returns (uint80, int256, uint256, uint256, uint80)',
]);

/** Chainlink's slowest feeds are updated daily. */
const STALE_AFTER_SECONDS = 90_000;

export type GasPrice = {
  /** What a transaction costs today in the gas token, with a rollup's fee for its bytes. */
  costOf(gas: bigint, call: Call | null): Promise<bigint>;
  /**
   * Converts an amount of the gas token to a dollar token with `decimals`. Null if no feed answers.
   */
  inDollars: ((amount: bigint, decimals: number) => bigint) | null;
};

export async function readGasPrice(chain: Snapshot): Promise<GasPrice> {
  const [{ maxPriorityFeePerGas: tip }, inDollars] = await Promise.all([
    marketFees(chain),
    readFeed(chain),
  ]);

  const costOf: GasPrice['costOf'] = async (gas, call) => {
    const [data = { fee: 0n, gas: 0n }] = await readDataCosts(
      chain,
      call ? [{ ...call, gas }] : [],
    );
    return (gas + data.gas) * (chain.head.baseFee + tip) + data.fee;
  };
  return { costOf, inDollars };
}

async function readFeed(chain: Snapshot): Promise<GasPrice['inDollars']> {
  const { gasFeed } = chain.config;
  if (!gasFeed) return null;

  const round = (word: number): Read<bigint> => ({
    to: gasFeed,
    data: encodeFunctionData({ abi: ABI }),
    size: 160,
    decode: (answer) => BigInt.asIntN(256, wordOf(answer, word)),
  });
  const [price, updatedAt, places] = await tryReadAll(chain, [
    round(1),
    round(3),
    decimalsOf(gasFeed),
  ]);

  if (!price || price < 0n || typeof places !== 'bigint' || places > 36n) return null;
  if (Number(updatedAt) < chain.head.time - STALE_AFTER_SECONDS) return null;
  return (amount, decimals) =>
    divideUp(
      amount * price * 10n ** BigInt(decimals),
      10n ** (places + BigInt(GAS_TOKEN_DECIMALS)),
    );
}
