import { isCoin } from '../../../../shared/assets.ts';
import { grouped, zip } from '../../../../shared/collections.ts';
import { batchProblem, type Problem } from '../../../../shared/problem.ts';
import type { Asset } from '../../../../shared/transfer.ts';
import type { ChainViews } from '../../../chains/views.ts';

/**
 * Compares config.json with each token's contract: wrong decimals could pay a million times too
 * much.
 */
export async function checkDecimals(
  views: ChainViews,
  assets: readonly Asset[],
): Promise<Problem[]> {
  const distinct = grouped(
    assets.filter((asset) => asset.kind !== 'nft' && !isCoin(asset)),
    ({ chain, token }) => `${chain} ${token}`,
  ).map(([first]) => first);

  const checks = grouped(distinct, ({ chain }) => chain).map(async (onChain) => {
    const { chain: snapshot, adapter } = await views.open(onChain[0]);
    const answers = await adapter.decimals(
      snapshot,
      onChain.map(({ address }) => address),
    );

    return zip(onChain, answers).flatMap(([{ chain, token, address, decimals }, actual]) => {
      if (actual === decimals) return [];

      const given = `For ${token} on ${chain}, the configuration gives`;
      return batchProblem(
        'bad_config',
        actual === null
          ? `${given} ${address}, which does not answer as a token with decimals.`
          : `${given} ${decimals} decimals, but the token has ${actual}.`,
      );
    });
  });
  return (await Promise.all(checks)).flat();
}
