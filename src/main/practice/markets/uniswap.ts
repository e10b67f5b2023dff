import { type Address, erc20Abi, parseAbi, parseEther, parseUnits } from 'viem';
import type { Chain } from '../evm/chain.ts';
import {
  addressOfContract,
  callTo,
  deployerOf,
  deployLinked,
  loadArtifact,
  readFrom,
} from '../evm/contracts.ts';
import { setUpAs } from '../evm/roles.ts';
import { KEEPER } from './keeper.ts';

/** A pool of USDC and `other`, worth `price` USDC, with about `depth` USDC within `ticks` of that. */
type Pool = {
  other: string;
  price: number;
  fee: number;
  spacing: number;
  ticks: number;
  depth: number;
};

const POOLS: readonly Pool[] = [
  { other: 'DAI', price: 1, fee: 100, spacing: 1, ticks: 1_000, depth: 200e6 },
  // A shallow pool with a high fee, so that there is a wrong pool to choose.
  { other: 'DAI', price: 1, fee: 3_000, spacing: 60, ticks: 60_000, depth: 1e6 },
  { other: 'WETH9', price: 2_500, fee: 500, spacing: 10, ticks: 7_000, depth: 100e6 },
];

const POOL_ABI = parseAbi(['function initialize(uint160 sqrtPriceX96)']);

export async function installUniswap(chain: Chain): Promise<void> {
  const [usdc, dai, weth] = [
    addressOfContract('USDC'),
    addressOfContract('DAI'),
    addressOfContract('WETH9'),
  ];
  const { abi } = loadArtifact('UniswapV3Factory');

  const factory = await deployLinked(chain, 'UniswapV3Factory');
  await deployLinked(chain, 'SwapRouter', [factory, weth]);
  const provider = await deployLinked(chain, 'PracticeLiquidity');

  // The factory's deployer owns it, and the lowest fee is not there from the start.
  await setUpAs(chain, deployerOf('UniswapV3Factory'), [
    callTo(factory, abi, 'enableFeeAmount', 100, 1),
  ]);
  await setUpAs(chain, KEEPER, [
    callTo(usdc, erc20Abi, 'transfer', provider, parseUnits('400000000', 6)),
    callTo(dai, erc20Abi, 'transfer', provider, parseEther('400000000')),
    callTo(weth, erc20Abi, 'transfer', provider, parseEther('100000')),
  ]);

  for (const pool of POOLS) {
    const pair = [usdc, addressOfContract(pool.other), pool.fee];
    await setUpAs(chain, KEEPER, [callTo(factory, abi, 'createPool', ...pair)]);
    await stock(chain, await readFrom(chain, factory, abi, 'getPool', ...pair), pool);
  }
}

/** Floats will do: this only sets where the price starts. */
async function stock(chain: Chain, address: Address, pool: Pool): Promise<void> {
  const { other, price, spacing, ticks, depth } = pool;
  const unitsPerUsdcUnit = 1e12 / price;
  const usdcFirst = BigInt(addressOfContract('USDC')) < BigInt(addressOfContract(other));

  const ratio = usdcFirst ? unitsPerUsdcUnit : 1 / unitsPerUsdcUnit;
  const tick = Math.round(Math.log(ratio) / Math.log(1.0001) / spacing) * spacing;
  const liquidity = (depth * 1e6 * Math.sqrt(unitsPerUsdcUnit)) / (1 - 1.0001 ** (-ticks / 2));

  const range = [tick - ticks, tick + ticks, BigInt(Math.round(liquidity))];
  await setUpAs(chain, KEEPER, [
    callTo(address, POOL_ABI, 'initialize', BigInt(Math.round(Math.sqrt(ratio) * 2 ** 96))),
    callTo(
      addressOfContract('PracticeLiquidity'),
      loadArtifact('PracticeLiquidity').abi,
      'provide',
      address,
      ...range,
    ),
  ]);
}
