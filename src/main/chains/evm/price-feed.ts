import { type Address, decodeAbiParameters, encodeFunctionData, parseAbi } from 'viem';
import { type Read, wordOf } from './call.ts';
import { decimalsOf } from './erc20.ts';
import { tryReadLists } from './multicall.ts';
import type { Snapshot } from './snapshot.ts';

const ABI = parseAbi([
  'function latestRoundData() view returns (uint80, int256, uint256, uint256, uint80)',
  'function description() view returns (string)',
]);

/** An update that is due can take a while to reach a block. */
const GRACE_SECONDS = 3_600;

/** `price` has `decimals`. `description` is the pair, such as `EUR / USD`. */
export type FeedAnswer = {
  round: bigint;
  price: bigint;
  decimals: number;
  updatedAt: number;
  description: string | null;
};

/** A Chainlink feed's latest answer. Null where the address gives none, or none above zero. */
export async function readFeed(chain: Snapshot, to: Address): Promise<FeedAnswer | null> {
  const latest: Read<Pick<FeedAnswer, 'round' | 'price' | 'updatedAt'>> = {
    to,
    data: encodeFunctionData({ abi: ABI, functionName: 'latestRoundData' }),
    size: 160,
    decode: (answer) => ({
      round: wordOf(answer, 0),
      price: BigInt.asIntN(256, wordOf(answer, 1)),
      updatedAt: Number(wordOf(answer, 3)),
    }),
  };
  const pair: Read<string | null> = {
    to,
    data: encodeFunctionData({ abi: ABI, functionName: 'description' }),
    size: 96,
    decode: (answer) =>
      wordOf(answer, 0) === 32n && wordOf(answer, 1) <= 32n
        ? decodeAbiParameters([{ type: 'string' }], answer)[0]
        : null,
  };

  const [[answer], [places], [description = null]] = await tryReadLists(
    chain,
    [latest],
    [decimalsOf(to)],
    [pair],
  );
  if (!answer || answer.price <= 0n || typeof places !== 'bigint' || places > 36n) return null;
  return { ...answer, decimals: Number(places), description };
}

/** By default for Chainlink's slowest feeds, which are updated daily. */
export function isStale(
  { updatedAt }: FeedAnswer,
  chain: Snapshot,
  heartbeatSeconds = 86_400,
): boolean {
  return updatedAt < chain.head.time - heartbeatSeconds - GRACE_SECONDS;
}
