// Every address and URL here is from a source that docs/live.md names. Add none without one.

const MAINNET = {
  messenger: '0x28b5a0e9C621a5BadaA536219b3a228C8168cf5d',
  transmitter: '0x81D40F21F12A8F0E3252Bccb954D722d4c464B64',
};

const TESTNET = {
  messenger: '0x8FE6B999Dc680CcFDD5Bf7EB0974218be2542DAA',
  transmitter: '0xE737e5cEBEEBa77EFE34D4aa090756590b1CE275',
};

const SOLANA = {
  domain: 5,
  messenger: 'CCTPV2vPZJS2u2BBsUoscuikbYjnpFmbFsvVuJdgUMQe',
  transmitter: 'CCTPV2Sm4AdWt5296sk4P66VBZ7bEhcARwFaaS9YPbeC',
};

export const PRESETS = {
  mainnet: {
    api: 'https://iris-api.circle.com',
    contracts: {
      ethereum: { domain: 0, ...MAINNET },
      optimism: { domain: 2, ...MAINNET },
      arbitrum: { domain: 3, ...MAINNET },
      base: { domain: 6, ...MAINNET },
      polygon: { domain: 7, ...MAINNET },
      avalanche: { domain: 1, ...MAINNET },
      unichain: { domain: 10, ...MAINNET },
      linea: { domain: 11, ...MAINNET },
      sonic: { domain: 13, ...MAINNET },
      worldchain: { domain: 14, ...MAINNET },
      hyperevm: { domain: 19, ...MAINNET },
      ink: { domain: 21, ...MAINNET },
      plasma: { domain: 33, ...MAINNET },
      solana: SOLANA,
    },
  },
  testnet: {
    api: 'https://iris-api-sandbox.circle.com',
    contracts: {
      sepolia: { domain: 0, ...TESTNET },
      'optimism-sepolia': { domain: 2, ...TESTNET },
      'arbitrum-sepolia': { domain: 3, ...TESTNET },
      'base-sepolia': { domain: 6, ...TESTNET },
      'solana-devnet': SOLANA,
    },
  },
};
