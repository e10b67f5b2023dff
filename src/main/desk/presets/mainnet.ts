// Every address and URL here is from a source that docs/live.md names. Add none without one.

import type { Address } from 'viem';
import type { ConfigInput } from '../../../shared/config.ts';
import type { MarketConfig } from '../../../shared/families/evm.ts';
import { railPresets } from '../../rails/definitions.ts';
import { evmChain, LIVE_FEES, stablecoinsAt, TON_COIN_LISTING } from './listings.ts';

// Base has only SwapRouter02, which the swap action cannot call.
const uniswap = {
  kind: 'uniswap-v3',
  address: '0xE592427A0AEce92De3Edee1F18E0157C05861564',
} as const;
const aave = (address: Address): MarketConfig => ({ kind: 'aave-v3', address });
const weth = (address: Address): MarketConfig => ({ kind: 'weth', address });

const AAVE_POOL = '0x794a61358D6845594F94dc1DB02A252b5b4814aD';
const OP_STACK_WETH = '0x4200000000000000000000000000000000000006';

const CHAINS = {
  ethereum: {
    ...evmChain(
      1,
      ['https://mainnet.gateway.tenderly.co', 'https://ethereum-rpc.publicnode.com'],
      'https://etherscan.io',
      {
        USDC: '0xA0b86991c6218b36c1d19D4a2e9Eb0cE3606eB48',
        USDT: '0xdAC17F958D2ee523a2206206994597C13D831ec7',
        EURC: '0x1aBaEA1f7C830bD89Acc67eC4af516284b1bC33c',
      },
    ),
    ens: '0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e',
    gasFeed: '0x5f4eC3Df9cbd43714FE2740f5E3616155c5b8419',
    feeds: {
      EUR: { address: '0xb49f677943BC038e9857d61E7d053CaA2C1734C1' },
      GBP: { address: '0x5c0Ab2d9b5a7ed9f470386e82BB36A3613cDd4b5' },
    },
    markets: {
      uniswap,
      aave: aave('0x87870Bca3F3fD6335C3F4ce8392D69350B4fA4E2'),
      weth: weth('0xC02aaA39b223FE8D0A0e5C4F27eAD9083C756Cc2'),
    },
  },
  base: {
    ...evmChain(
      8453,
      ['https://mainnet.base.org', 'https://base-rpc.publicnode.com'],
      'https://basescan.org',
      {
        USDC: '0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913',
        USDT: '0xfde4C96c8593536E31F229EA8f37b2ADa2699bb2',
        EURC: '0x60a3E35Cc302bFA44Cb288Bc5a4F316Fdb1adb42',
      },
    ),
    gasFeed: '0x71041dddad3595F9CEd3DcCFBe3D1F4b0a16Bb70',
    markets: {
      aave: aave('0xA238Dd80C259a72e81d7e4664a9801593F98d1c5'),
      weth: weth(OP_STACK_WETH),
    },
  },
  arbitrum: {
    ...evmChain(
      42161,
      ['https://arb1.arbitrum.io/rpc', 'https://arbitrum-one-rpc.publicnode.com'],
      'https://arbiscan.io',
      {
        USDC: '0xaf88d065e77c8cC2239327C5EDb3A432268e5831',
        USDT: '0xFd086bC7CD5C481DCC9C85ebE478A1C0b69FCbb9',
      },
    ),
    gasFeed: '0x639Fe6ab55C921f74e7fac1ee960C0B6293ba612',
    markets: {
      uniswap,
      aave: aave(AAVE_POOL),
      weth: weth('0x82aF49447D8a07e3bd95BD0d56f35241523fBab1'),
    },
  },
  optimism: {
    ...evmChain(
      10,
      ['https://mainnet.optimism.io', 'https://optimism-rpc.publicnode.com'],
      'https://optimistic.etherscan.io',
      {
        USDC: '0x0b2C639c533813f4Aa9D7837CAf62653d097Ff85',
        // The bridged token, which is not the one that the OFT carries.
        USDT: '0x94b008aA00579c1307B0EF2c499aD98a8ce58e58',
        USDT0: '0x01bFF41798a0BcF287b996046Ca68b395DbC1071',
      },
    ),
    gasFeed: '0x13e3Ee699D1909E989722E753853AE30b17e08c5',
    markets: { uniswap, aave: aave(AAVE_POOL), weth: weth(OP_STACK_WETH) },
  },
  polygon: {
    ...evmChain(
      137,
      [
        'https://polygon.gateway.tenderly.co',
        'https://polygon.drpc.org',
        'https://polygon-bor-rpc.publicnode.com',
      ],
      'https://polygonscan.com',
      {
        USDC: '0x3c499c542cEF5E3811e1192ce70d8cC03d5c3359',
        USDT: '0xc2132D05D31c914a87C6611C10748AEb04B58e8F',
      },
    ),
    gasToken: 'POL',
    gasFeed: '0xAB594600376Ec9fD91F8e885dADF0CE036862dE0',
    markets: { uniswap, aave: aave(AAVE_POOL) },
  },
  tac: {
    ...evmChain(
      239,
      ['https://rpc.ankr.com/tac', 'https://rpc-public.tac.build'],
      'https://tac.blockscout.com',
      {},
    ),
    gasToken: 'TAC',
    tokens: {
      TON: { ...TON_COIN_LISTING, address: '0xb76d91340F5CE3577f0a056D29f6e3Eb4E88B140' },
      USDT: { address: '0xAF988C3f7CB2AceAbB15f96b19388a259b6C438f', decimals: 6 },
    },
  },
  ton: {
    kind: 'ton',
    id: -239,
    rpc: ['https://toncenter.com/api/v2/jsonRPC', 'https://ton.drpc.org'],
    explorer: 'https://tonscan.org',
    tokens: {
      TON: TON_COIN_LISTING,
      USDT: { address: 'EQCxE6mUtQJKFnGfaROTKOt1lZbDiiX1kCixRv7Nw2Id_sDs', decimals: 6 },
    },
  },
  tron: {
    kind: 'tron',
    id: 728126428,
    rpc: ['https://api.trongrid.io'],
    explorer: 'https://tronscan.org',
    tokens: stablecoinsAt({ USDT: 'TR7NHqjeKQxGTCi8q8ZY4pL8otSzgjLj6t' }),
  },
  solana: {
    kind: 'solana',
    id: 101,
    rpc: ['https://api.mainnet.solana.com'],
    explorer: 'https://explorer.solana.com',
    tokens: stablecoinsAt({
      USDC: 'EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v',
      USDT: 'Es9vMFrzaCERmJfrF4H2FYD4KCoNkY11McCe8BenwNYB',
      EURC: 'HzwqbKZw8HxMN6bF2yFZNrht3c2iXXzpKcFu7uBEDKtr',
    }),
  },
} satisfies ConfigInput['chains'];

export const MAINNET = {
  network: 'mainnet',
  chains: CHAINS,
  accounts: {},
  fees: LIVE_FEES,
  defaults: { fromChain: 'base' },
  routing: { costPerHour: '15' },
  rails: railPresets('mainnet', Object.keys(CHAINS)),
} satisfies ConfigInput;
