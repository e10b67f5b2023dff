// Every address and URL here is from a source that docs/live.md names. Add none without one.

import type { ConfigInput } from '../../../shared/config.ts';
import { railPresets } from '../../rails/definitions.ts';
import { evmChain, LIVE_FEES, stablecoinsAt, TON_COIN_LISTING } from './listings.ts';

const CHAINS = {
  sepolia: evmChain(
    11155111,
    ['https://11155111.rpc.thirdweb.com', 'https://sepolia.gateway.tenderly.co'],
    'https://sepolia.etherscan.io',
    {
      USDC: '0x1c7D4B196Cb0C7B01d743Fbc6116a902379C7238',
      EURC: '0x08210F9170F89Ab7658F0B5E3fF39b0E03C594D4',
    },
  ),
  'base-sepolia': evmChain(
    84532,
    ['https://sepolia.base.org', 'https://base-sepolia-rpc.publicnode.com'],
    'https://sepolia.basescan.org',
    {
      USDC: '0x036CbD53842c5426634e7929541eC2318f3dCF7e',
      EURC: '0x808456652fdb597867f38412077A9182bf77359F',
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
  'tron-nile': {
    kind: 'tron',
    id: 3448148188,
    rpc: ['https://nile.trongrid.io'],
    explorer: 'https://nile.tronscan.org',
    tokens: stablecoinsAt({ USDT: 'TXYZopYRdj2D9XRtbG411XZZ3kM5VkAeBf' }),
  },
  'solana-devnet': {
    kind: 'solana',
    id: 103,
    rpc: ['https://api.devnet.solana.com'],
    explorer: 'https://explorer.solana.com/?cluster=devnet',
    tokens: stablecoinsAt({ USDC: '4zMMC9srt5Ri5X14GAgXhaHii3GnPAEERYPJgZJDncDU' }),
  },
} satisfies ConfigInput['chains'];

export const TESTNET = {
  network: 'testnet',
  chains: CHAINS,
  accounts: {},
  fees: LIVE_FEES,
  defaults: { fromChain: 'base-sepolia' },
  routing: { costPerHour: '15' },
  rails: railPresets('testnet', Object.keys(CHAINS)),
} satisfies ConfigInput;
