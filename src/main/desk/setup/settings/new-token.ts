import { parseAddress } from '../../../../shared/address.ts';
import { requireChain } from '../../../../shared/config.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import { orRefuse } from '../../../../shared/parsed.ts';
import { decimalsOf, symbolOf } from '../../../chains/evm/erc20.ts';
import { assetOfVault } from '../../../chains/evm/markets/vault.ts';
import { tryReadLists } from '../../../chains/evm/multicall.ts';
import type { Desk } from '../../model/desk.ts';
import { listedSymbolOf } from '../../presets/init.ts';

/** `decimals` is null for an address that does not answer as a token. */
type TokenFacts = { decimals: number | null; symbol: string | null; isVault: boolean };

/** What a chain says of a token that is about to be listed. */
export async function readNewToken(
  { config, chains }: Desk,
  chain: string,
  text: string,
): Promise<TokenFacts> {
  const { kind } = requireChain(config, chain);
  if (kind === 'ton')
    throw new RefusedError(`The tokens of ${chain} cannot be changed from a page.`);

  if (kind === 'evm') {
    const address = orRefuse(parseAddress(text));
    const [[decimals = null], [symbol = null], [asset = null]] = await tryReadLists(
      await chains.views()({ chain }),
      [decimalsOf(address)],
      [symbolOf(address)],
      [assetOfVault(address)],
    );
    return {
      decimals: decimals === null ? null : Number(decimals),
      symbol,
      isVault: asset !== null,
    };
  }

  const address = orRefuse(FAMILIES[kind].parseAddress(text));
  const { chain: snapshot, adapter } = await chains.views().open({ chain });
  const [[decimals = null], symbol] = await Promise.all([
    adapter.decimals(snapshot, [address]),
    adapter.symbol(snapshot, address),
  ]);
  return { decimals, symbol: symbol ?? listedSymbolOf(address), isVault: false };
}
