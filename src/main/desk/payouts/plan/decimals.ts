import type { Address } from 'viem';
import { type Group, grouped, zip } from '../../../../shared/collections.ts';
import { NATIVE_TON, TON_COIN } from '../../../../shared/families/ton-address.ts';
import { batchProblem, type Problem } from '../../../../shared/problem.ts';
import type { Asset } from '../../../../shared/transfer.ts';
import { decimalsOf } from '../../../chains/evm/erc20.ts';
import { tryReadAll } from '../../../chains/evm/multicall.ts';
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
    assets.filter(({ kind }) => kind !== 'nft'),
    ({ chain, token }) => `${chain} ${token}`,
  ).map(([first]) => first);

  const checks = grouped(distinct, ({ chain }) => chain).map(async (onChain) => {
    const answers = await (onChain[0].family === 'ton' ? readOnTon : readOnEvm)(views, onChain);

    return zip(onChain, answers).flatMap(([{ chain, token, address, decimals }, actual]) => {
      if (actual === decimals) return [];

      const key = `chains.${chain}.tokens.${token}`;
      return batchProblem(
        'bad_config',
        actual === null
          ? `${key} in config.json gives ${address}, which does not answer as a token with decimals.`
          : `${key} in config.json gives ${decimals} decimals, but the token has ${actual}.`,
      );
    });
  });
  return (await Promise.all(checks)).flat();
}

async function readOnEvm(views: ChainViews, assets: Group<Asset>): Promise<(number | null)[]> {
  const answers = await tryReadAll(
    await views(assets[0]),
    assets.map(({ address }) => decimalsOf(address as Address)),
  );
  return answers.map((answer) => (answer === null ? null : Number(answer)));
}

async function readOnTon(views: ChainViews, assets: Group<Asset>): Promise<(number | null)[]> {
  const [chain, { decimalsOn }] = await Promise.all([
    views.ton(assets[0]),
    import('../../../chains/ton/tokens.ts'),
  ]);
  return Promise.all(
    assets.map(({ address }) =>
      address === NATIVE_TON ? TON_COIN.decimals : decimalsOn(chain, address),
    ),
  );
}
