// What mainnet and testnet have in common.
import type { ConfigInput } from '../../../shared/config.ts';
import { isEuroSymbol } from '../../../shared/families/fields.ts';
import { NATIVE_TON, TON_COIN } from '../../../shared/families/ton-address.ts';

export type EvmChain = Extract<NonNullable<ConfigInput['chains']>[string], { kind?: 'evm' }>;

const MULTICALL3 = '0xca11bde05977b3631167028862be2a173976ca11';

/** Live fees follow the price of gas, so a renewed quote is seldom the same to the unit. */
export const LIVE_FEES = { maxRisePercent: 20 };

export const TON_COIN_LISTING = {
  address: NATIVE_TON,
  decimals: TON_COIN.decimals,
  kind: 'volatile',
} as const;

export function stablecoinsAt(
  addresses: Record<string, string>,
  decimals = 6,
): Record<string, { address: string; decimals: number; kind?: 'euro' }> {
  return Object.fromEntries(
    Object.entries(addresses).map(([name, address]) => [
      name,
      { address, decimals, ...(isEuroSymbol(name) && { kind: 'euro' as const }) },
    ]),
  );
}

export function evmChain(
  id: number,
  nodes: string[],
  explorer: string,
  stablecoins: Record<string, string>,
): EvmChain {
  return { id, rpc: nodes, explorer, multicall: MULTICALL3, tokens: stablecoinsAt(stablecoins) };
}
