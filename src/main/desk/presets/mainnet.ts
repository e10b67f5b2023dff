// Every address and URL here is from a source that docs/live.md names. Add none without one.
import type { Address } from 'viem';
import type { ConfigInput } from '../../../shared/config.ts';
import type { MarketConfig } from '../../../shared/families/evm.ts';
import {
  ACROSS_HANDLER,
  evmChain,
  LIVE_FEES,
  lifiContracts,
  TON_COIN_LISTING,
} from './listings.ts';

const ECO = {
  portal: '0xEC000769A73b70e16f361a442292500b3BCf4A85',
  prover: '0xEC08fb4647f3f50d1162a578d481266687C60fc5',
  earlierPortals: ['0xEC000064576f9C95a8623Bc0eff3db6d296ea6df'],
};

// Relay's router is left out. Its 3.2 takes other messages than those that this desk can check.
const RELAY = { depository: '0x4cD00E387622C35bDDB9b4c962C136462338BC31' };

const LIFI = lifiContracts('0x008C3800F3Ad9b3B662d002E90Cc00000000eE17');

const TRAILS = {
  factory: '0x00000000000018A77519fcCCa060c2537c9D6d3F',
  mainModule: '0x0000000000001f3C39d61698ab21131a12134454',
  guest: '0x0000000000006Ac72ed1d192fa28f0058D3F8806',
  utils: '0x000000004f702C8398e158108937814d074cD74b',
};

// Base has only SwapRouter02, which the swap action cannot call.
const uniswap = {
  kind: 'uniswap-v3',
  address: '0xE592427A0AEce92De3Edee1F18E0157C05861564',
} as const;
const aave = (address: Address): MarketConfig => ({ kind: 'aave-v3', address });
const weth = (address: Address): MarketConfig => ({ kind: 'weth', address });

const AAVE_POOL = '0x794a61358D6845594F94dc1DB02A252b5b4814aD';
const OP_STACK_WETH = '0x4200000000000000000000000000000000000006';

export const MAINNET = {
  network: 'mainnet',
  chains: {
    ethereum: {
      ...evmChain(
        1,
        ['https://mainnet.gateway.tenderly.co', 'https://ethereum-rpc.publicnode.com'],
        'https://etherscan.io',
        {
          USDC: '0xA0b86991c6218b36c1d19D4a2e9Eb0cE3606eB48',
          USDT: '0xdAC17F958D2ee523a2206206994597C13D831ec7',
        },
      ),
      ens: '0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e',
      gasFeed: '0x5f4eC3Df9cbd43714FE2740f5E3616155c5b8419',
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
          USDT: '0x94b008aA00579c1307B0EF2c499aD98a8ce58e58',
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
  },
  accounts: {},
  fees: LIVE_FEES,
  defaults: { fromChain: 'base' },
  rails: {
    eco: {
      api: 'https://quotes.eco.com',
      contracts: { ethereum: ECO, base: ECO, arbitrum: ECO, optimism: ECO, polygon: ECO },
    },
    across: {
      api: 'https://app.across.to/api',
      contracts: {
        ethereum: {
          spokePool: '0x5c7BCd6E7De5423a257D81B442095A1a6ced35C5',
          handler: ACROSS_HANDLER,
        },
        base: { spokePool: '0x09aea4b2242abC8bb4BB78D537A67a245A7bEC64', handler: ACROSS_HANDLER },
        arbitrum: {
          spokePool: '0xe35e9842fceaCA96570B734083f4a58e8F7C5f2A',
          handler: ACROSS_HANDLER,
        },
        optimism: {
          spokePool: '0x6f26Bf09B1C792e3228e5467807a900A503c0281',
          handler: ACROSS_HANDLER,
        },
        polygon: {
          spokePool: '0x9295ee1d8C5b022Be115A2AD3c30C72E34e7F096',
          handler: ACROSS_HANDLER,
        },
      },
    },
    relay: {
      api: 'https://api.relay.link',
      solver: '0xf70da97812cb96acdf810712aa562db8dfa3dbef',
      contracts: { ethereum: RELAY, base: RELAY, arbitrum: RELAY, optimism: RELAY, polygon: RELAY },
    },
    lifi: {
      api: 'https://order.li.fi',
      contracts: { ethereum: LIFI, base: LIFI, arbitrum: LIFI, optimism: LIFI, polygon: LIFI },
    },
    trails: {
      api: 'https://trails-api.sequence.app',
      contracts: {
        ethereum: TRAILS,
        base: TRAILS,
        arbitrum: TRAILS,
        optimism: TRAILS,
        polygon: TRAILS,
      },
    },
    tac: {
      sequencers: ['https://data.tac.build'],
      settings: {
        ton: 'EQBpUijPLYC9dcmw8Y-d23E9iX-2HBCupc5oqoYgXnORSRmi',
        tac: '0x1278fc68146643D7a05baAb1531618613999828D',
      },
    },
  },
} satisfies ConfigInput;
