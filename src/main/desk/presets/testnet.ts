// Every address and URL here is from a source that docs/live.md names. Add none without one.
import type { ConfigInput } from '../../../shared/config.ts';
import {
  ACROSS_HANDLER,
  evmChain,
  LIVE_FEES,
  lifiContracts,
  TON_COIN_LISTING,
} from './listings.ts';

const ECO = {
  portal: '0x06EFdb68dbF245ECb49E3aE10Cd0f893B674443c',
  prover: '0x9523b6c0cAaC8122DbD5Dd1c1d336CEBA637038D',
  earlierPortals: ['0xEC000064576f9C95a8623Bc0eff3db6d296ea6df'],
};

const RELAY = { depository: '0x5Feab8dB4534F9F7E2669Bb260c57a01aD1c12e3' };

// LI.FI's guide still names 0xC401b533…3a90. Its app has replaced that, and a real order uses this.
const LIFI = lifiContracts('0xa70fE63Dd97e8e0Cb37241ed231FCBca87E99B72');

export const TESTNET = {
  network: 'testnet',
  chains: {
    sepolia: evmChain(
      11155111,
      ['https://11155111.rpc.thirdweb.com', 'https://sepolia.gateway.tenderly.co'],
      'https://sepolia.etherscan.io',
      {
        USDC: '0x1c7D4B196Cb0C7B01d743Fbc6116a902379C7238',
      },
    ),
    'base-sepolia': evmChain(
      84532,
      ['https://sepolia.base.org', 'https://base-sepolia-rpc.publicnode.com'],
      'https://sepolia.basescan.org',
      {
        USDC: '0x036CbD53842c5426634e7929541eC2318f3dCF7e',
      },
    ),
    'arbitrum-sepolia': evmChain(
      421614,
      ['https://sepolia-rollup.arbitrum.io/rpc', 'https://arbitrum-sepolia-rpc.publicnode.com'],
      'https://sepolia.arbiscan.io',
      {
        USDC: '0x75faf114eafb1BDbe2F0316DF893fd58CE46AA4d',
      },
    ),
    'optimism-sepolia': evmChain(
      11155420,
      ['https://sepolia.optimism.io', 'https://optimism-sepolia.drpc.org'],
      'https://optimism-sepolia.blockscout.com',
      {
        USDC: '0x5fd84259d66Cd46123540766Be93DFE6D43130D7',
      },
    ),
    tac: {
      ...evmChain(
        2391,
        ['https://rpc.ankr.com/tac_spb', 'https://spb.rpc.tac.build'],
        'https://spb.explorer.tac.build',
        {},
      ),
      gasToken: 'TAC',
    },
    ton: {
      kind: 'ton',
      id: -3,
      rpc: ['https://testnet.toncenter.com/api/v2/jsonRPC'],
      explorer: 'https://testnet.tonscan.org',
      tokens: { TON: TON_COIN_LISTING },
    },
  },
  accounts: {},
  fees: LIVE_FEES,
  defaults: { fromChain: 'base-sepolia' },
  rails: {
    // No source names a quote service for test chains, so an intent there needs a custom reward.
    eco: {
      contracts: {
        sepolia: ECO,
        'base-sepolia': { ...ECO, portal: '0x399Dbd5DF04f83103F77A58cBa2B7c4d3cdede97' },
        'optimism-sepolia': ECO,
      },
    },
    across: {
      api: 'https://testnet.across.to/api',
      contracts: {
        sepolia: {
          spokePool: '0x5ef6C01E11889d86803e0B23e3cB3F9E9d97B662',
          handler: ACROSS_HANDLER,
        },
        'base-sepolia': {
          spokePool: '0x82B564983aE7274c86695917BBf8C99ECb6F0F8F',
          handler: ACROSS_HANDLER,
        },
        'arbitrum-sepolia': {
          spokePool: '0x7E63A5f1a8F0B4d0934B2f2327DAED3F6bb2ee75',
          handler: ACROSS_HANDLER,
        },
        'optimism-sepolia': {
          spokePool: '0x4e8E101924eDE233C13e2D8622DC8aED2872d505',
          handler: ACROSS_HANDLER,
        },
      },
    },
    relay: {
      api: 'https://api.testnets.relay.link',
      solver: '0x3e34b27a9bf37D8424e1a58aC7fc4D06914B76B9',
      contracts: { sepolia: RELAY, 'base-sepolia': RELAY },
    },
    lifi: {
      api: 'https://order-dev.li.fi',
      contracts: {
        sepolia: LIFI,
        'base-sepolia': LIFI,
        'arbitrum-sepolia': LIFI,
        'optimism-sepolia': LIFI,
      },
    },
    tac: {
      sequencers: ['https://data.spb.tac.build'],
      settings: {
        ton: 'EQAf49rSyJGxh_OjoWJYwzpZCvVQdlYVNVy-DN3awXg8l5ZJ',
        tac: '0xF52a9A4C747Ce4BED079E54eB074d1C8879021D1',
      },
    },
  },
} satisfies ConfigInput;
