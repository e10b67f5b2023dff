import { type Address, encodeFunctionData, parseAbi } from 'viem';
import { wordOf } from './call.ts';
import { tryReadAll } from './multicall.ts';
import { type FeedAnswer, readFeed } from './price-feed.ts';
import type { Snapshot } from './snapshot.ts';

const ABI = parseAbi([
  'function getRoundData(uint80) view returns (uint80, int256, uint256, uint256, uint80)',
]);

/**
 * The answer that a Chainlink feed gave at a time. A round's id is its phase times 2^64, plus a count
 * that starts at 1 in each phase. Only the current phase is searched, so an older time gives null.
 */
export async function readFeedAt(
  chain: Snapshot,
  to: Address,
  time: number,
): Promise<FeedAnswer | null> {
  const latest = await readFeed(chain, to);
  if (!latest || latest.updatedAt <= time) return latest;

  let found: FeedAnswer | null = null;
  let [low, high] = [(latest.round >> 64n) << 64n, latest.round];

  while (high - low > 1n) {
    const round = (low + high) / 2n;
    const [answer] = await tryReadAll(chain, [
      {
        to,
        data: encodeFunctionData({ abi: ABI, args: [round] }),
        size: 160,
        decode: (words) => ({
          price: BigInt.asIntN(256, wordOf(words, 1)),
          updatedAt: Number(wordOf(words, 3)),
        }),
      },
    ]);
    if (!answer || answer.price <= 0n) return null;

    if (answer.updatedAt > time) high = round;
    else [low, found] = [round, { ...latest, ...answer, round }];
  }
  return found;
}
