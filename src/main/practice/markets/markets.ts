// Where actions can be practised: all on one chain, and all with real tokens behind them.
import { parseEther } from 'viem';
import type { MarketConfig } from '../../../shared/families/evm.ts';
import { PRACTICE_CHAINS } from '../../../shared/practice-network.ts';
import type { Chain } from '../evm/chain.ts';
import {
  addressOfContract,
  deploy,
  deployLinked,
  isDeployed,
  loadArtifact,
} from '../evm/contracts.ts';
import { addressOfRole, setUpAs } from '../evm/roles.ts';
import { mintEach } from '../evm/tokens.ts';
import { AAVE_POOL, installAave } from './aave.ts';
import { KEEPER } from './keeper.ts';
import { installUniswap } from './uniswap.ts';
import { installVault } from './vault.ts';

export const MARKETS_CHAIN = 'arbitrum';
const { markets } = PRACTICE_CHAINS[MARKETS_CHAIN];

export const MARKETS: Record<keyof typeof markets, MarketConfig> = {
  uniswap: { ...markets.uniswap, address: addressOfContract('SwapRouter') },
  aave: { ...markets.aave, address: AAVE_POOL },
  weth: { ...markets.weth, address: addressOfContract('WETH9') },
  'usdc-vault': { ...markets['usdc-vault'], address: addressOfContract('usdc-vault') },
  staking: { ...markets.staking, address: addressOfContract('staking') },
};

const KEEPER_TOKENS = 5_000_000_000n;

export async function installMarkets(chain: Chain): Promise<void> {
  if (chain.name !== MARKETS_CHAIN || (await isDeployed(chain, MARKETS.staking.address))) return;

  const weth = await deployLinked(chain, 'WETH9');
  await mintEach(chain, addressOfRole(KEEPER), KEEPER_TOKENS);
  await setUpAs(chain, KEEPER, [{ to: weth, data: '0x', value: parseEther('1000000') }]);

  await installUniswap(chain);
  await installAave(chain);
  await installVault(chain, 'usdc-vault', addressOfContract('USDC'), {
    reserve: 1_000_000_000_000_000n,
    firstDeposit: 1_000_000_000_000n,
  });
  await deploy(chain, 'staking', loadArtifact('PracticeStaking'), [MARKETS['usdc-vault'].address]);
}
