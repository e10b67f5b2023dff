import type { MarketKind } from '../../shared/families/evm.ts';

export const MARKET_NAMES: Record<MarketKind, string> = {
  'uniswap-v3': 'Uniswap v3',
  'aave-v3': 'Aave v3',
  erc4626: 'Vault',
  weth: 'Wrapped coin',
  contract: 'Contract',
};
