import { divideUp } from '../../../shared/amount.ts';
import { GAS_TOKEN_DECIMALS } from '../../../shared/families/evm.ts';
import type { Call } from './call.ts';
import { readDataCosts } from './data-fee.ts';
import { marketFees } from './outbox/fees.ts';
import { isStale, readFeed } from './price-feed.ts';
import type { Snapshot } from './snapshot.ts';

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
    converterOf(chain),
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

async function converterOf(chain: Snapshot): Promise<GasPrice['inDollars']> {
  const { gasFeed } = chain.config;
  const answer = gasFeed && (await readFeed(chain, gasFeed));
  if (!answer || isStale(answer, chain)) return null;

  return (amount, decimals) =>
    divideUp(
      amount * answer.price * 10n ** BigInt(decimals),
      10n ** BigInt(answer.decimals + GAS_TOKEN_DECIMALS),
    );
}
