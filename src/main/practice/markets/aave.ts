import { type Address, erc20Abi, getContractAddress, parseUnits, zeroAddress } from 'viem';
import type { Chain } from '../evm/chain.ts';
import { addressOfContract, callTo, deployLinked, loadArtifact } from '../evm/contracts.ts';
import { addressOfRole, type Call, setUpAs } from '../evm/roles.ts';
import { type Token, tokensOn } from '../evm/tokens.ts';
import { KEEPER } from './keeper.ts';

const PROVIDER = addressOfContract('PoolAddressesProvider');

// The provider creates a proxy for each, in this order.
export const AAVE_POOL = getContractAddress({ from: PROVIDER, nonce: 1n });
const CONFIGURATOR = getContractAddress({ from: PROVIDER, nonce: 2n });

const VARIABLE_RATE = 2n;

const ray = (share: string): bigint => parseUnits(share, 27);

const call = (name: string, to: Address, functionName: string, ...args: unknown[]): Call =>
  callTo(to, loadArtifact(name).abi, functionName, ...args);

export async function installAave(chain: Chain): Promise<void> {
  const keeper = addressOfRole(KEEPER);
  const provide = (functionName: string, address: Address): Promise<void> =>
    setUpAs(chain, KEEPER, [call('PoolAddressesProvider', PROVIDER, functionName, address)]);

  await deployLinked(chain, 'PoolAddressesProvider', ['Waybill practice', keeper]);
  await provide('setACLAdmin', keeper);
  await provide('setACLManager', await deployLinked(chain, 'ACLManager', [PROVIDER]));
  await provide('setPoolImpl', await deployLinked(chain, 'Pool', [PROVIDER]));
  await provide('setPoolConfiguratorImpl', await deployLinked(chain, 'PoolConfigurator'));
  await provide('setPriceOracle', await deployLinked(chain, 'PriceOracle'));

  for (const name of ['AToken', 'StableDebtToken', 'VariableDebtToken'])
    await deployLinked(chain, name, [AAVE_POOL]);
  // The optimal utilisation, the base rate, and the slopes below and above it; then stable rates.
  const curve = ['0.9', '0', '0.08', '0.6', '0', '0', '0', '0', '0.2'].map(ray);
  await deployLinked(chain, 'DefaultReserveInterestRateStrategy', [PROVIDER, ...curve]);

  await setUpAs(chain, KEEPER, [
    call('ACLManager', addressOfContract('ACLManager'), 'addPoolAdmin', keeper),
    // Each reserve slows the first start, and two are enough.
    ...tokensOn(chain.name)
      .filter(({ symbol }) => symbol !== 'USDT')
      .flatMap((token) => openReserve(token, keeper)),
  ]);
}

/** Lenders earn only while somebody borrows, so the keeper does both. */
function openReserve({ address, symbol, decimals }: Token, keeper: Address): Call[] {
  const [supplied, borrowed] = [
    parseUnits('500000000', decimals),
    parseUnits('350000000', decimals),
  ];
  const configure = (functionName: string, ...args: unknown[]): Call =>
    call('PoolConfigurator', CONFIGURATOR, functionName, ...args);

  const reserve = {
    aTokenImpl: addressOfContract('AToken'),
    stableDebtTokenImpl: addressOfContract('StableDebtToken'),
    variableDebtTokenImpl: addressOfContract('VariableDebtToken'),
    underlyingAssetDecimals: decimals,
    interestRateStrategyAddress: addressOfContract('DefaultReserveInterestRateStrategy'),
    underlyingAsset: address,
    treasury: keeper,
    incentivesController: zeroAddress,
    aTokenName: `Aave ${symbol}`,
    aTokenSymbol: `a${symbol}`,
    variableDebtTokenName: `Variable debt ${symbol}`,
    variableDebtTokenSymbol: `variableDebt${symbol}`,
    stableDebtTokenName: `Stable debt ${symbol}`,
    stableDebtTokenSymbol: `stableDebt${symbol}`,
    params: '0x',
  };

  return [
    call('PriceOracle', addressOfContract('PriceOracle'), 'setAssetPrice', address, 10n ** 8n),
    configure('initReserves', [reserve]),
    configure('configureReserveAsCollateral', address, 8_000n, 8_500n, 10_500n),
    configure('setReserveBorrowing', address, true),
    callTo(address, erc20Abi, 'approve', AAVE_POOL, supplied),
    call('Pool', AAVE_POOL, 'supply', address, supplied, keeper, 0),
    call('Pool', AAVE_POOL, 'borrow', address, borrowed, VARIABLE_RATE, 0, keeper),
  ];
}
