import type { Address } from 'viem';
import { zip } from '../../../shared/collections.ts';
import { balanceOf } from '../../chains/evm/erc20.ts';
import { readAll } from '../../chains/evm/multicall.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import type { Diagnostics } from './search.ts';

/** What each escrow holds of its own token, and of the others that config.json lists. */
export async function readHoldings(
  chain: Snapshot,
  escrows: readonly { holder: Address; token: Address }[],
): Promise<{ balance: bigint | undefined; strays: Diagnostics['strays'] }[]> {
  const tokens = Object.entries(chain.config.tokens).map(([token, { address, decimals }]) => ({
    token,
    address,
    decimals,
  }));
  const balances = await readAll(
    chain,
    escrows.flatMap(({ holder }) => tokens.map(({ address }) => balanceOf(address, holder))),
  );

  return escrows.map(({ token: own }) => {
    const held = zip(tokens, balances.splice(0, tokens.length)).map(([token, amount]) => ({
      ...token,
      amount,
    }));
    return {
      balance: held.find(({ address }) => address === own)?.amount,
      strays: held.filter(({ address, amount }) => address !== own && amount > 0n),
    };
  });
}
