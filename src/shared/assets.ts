import { own } from './collections.ts';
import type { Family } from './families/family.ts';
import { type ChainConfig, FAMILIES } from './families/registry.ts';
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

/** What a chain's coin is worked out from. As in config.json, the defaults are an EVM chain and ETH. */
type CoinSource = { kind?: Family; gasToken?: string; tokens: object };

/**
 * The native coin, which can be paid though `tokens` does not list it. Undefined on TON, where
 * config.json does list it, and where a listed token has its symbol.
 */
export function coinOf({
  kind = 'evm',
  gasToken = 'ETH',
  tokens,
}: CoinSource): Pick<Asset, 'token' | 'address' | 'decimals' | 'kind'> | undefined {
  const { symbol: token = gasToken, address, decimals, isListed } = FAMILIES[kind].nativeCoin;
  const isTaken = Object.keys(tokens).some((each) => each.toLowerCase() === token.toLowerCase());
  return isListed || isTaken ? undefined : { token, address, decimals, kind: 'volatile' };
}

export function coinOn<C extends ChainConfig>(
  chain: string,
  config: C,
): Asset<C['kind']> | undefined {
  const coin = coinOf(config);
  return coin && ({ family: config.kind, chain, chainId: config.id, ...coin } as Asset<C['kind']>);
}

/** All that `direct` can pay on a chain: its listed tokens, and its coin. */
export function payableOn<C extends ChainConfig>(chain: string, config: C): Asset<C['kind']>[] {
  const coin = coinOn(chain, config);
  return [...assetsOn(chain, config), ...(coin ? [coin] : [])];
}

/** Whether it is what `coinOn` gives. TON itself is a listed token. */
export function isCoin({ family, address }: Pick<Asset, 'family' | 'address'>): boolean {
  const coin = FAMILIES[family].nativeCoin;
  return !coin.isListed && address === coin.address;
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
