import { own } from './collections.ts';
import type { ChainConfig } from './families/registry.ts';
import type { Asset } from './transfer.ts';

/** A token that config.json lists on a chain. */
export function assetOn<C extends ChainConfig>(
  chain: string,
  { kind: family, id: chainId, tokens }: C,
  token: string,
): Asset<C['kind']> | undefined {
  const listing = own<Pick<Asset, 'address' | 'decimals' | 'kind'>>(tokens, token);
  return listing && ({ family, chain, chainId, token, ...listing } as Asset<C['kind']>);
}

export function assetsOn<C extends ChainConfig>(chain: string, config: C): Asset<C['kind']>[] {
  return Object.keys(config.tokens).flatMap((token) => assetOn(chain, config, token) ?? []);
}

/** Actions, positions, Safes and ENS exist on EVM chains alone. */
export function isOnEvm(asset: Asset): asset is Asset<'evm'> {
  return asset.family === 'evm';
}

/** Any two dollar stablecoins are. A euro stablecoin is at par only with itself on another chain. */
export function isAtPar(from: Asset, to: Asset): boolean {
  if (from.kind !== to.kind) return false;
  return from.kind === undefined || (from.kind === 'euro' && from.token === to.token);
}
