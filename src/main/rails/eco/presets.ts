// Every address and URL here is from a source that docs/live.md names. Add none without one.

const MAINNET = {
  portal: '0xEC000769A73b70e16f361a442292500b3BCf4A85',
  prover: '0xEC08fb4647f3f50d1162a578d481266687C60fc5',
  earlierPortals: ['0xEC000064576f9C95a8623Bc0eff3db6d296ea6df'],
};

const TESTNET = {
  portal: '0x06EFdb68dbF245ECb49E3aE10Cd0f893B674443c',
  prover: '0x9523b6c0cAaC8122DbD5Dd1c1d336CEBA637038D',
  earlierPortals: ['0xEC000064576f9C95a8623Bc0eff3db6d296ea6df'],
};

export const PRESETS = {
  mainnet: {
    api: 'https://quotes.eco.com',
    contracts: {
      ethereum: MAINNET,
      base: MAINNET,
      arbitrum: MAINNET,
      optimism: MAINNET,
      polygon: MAINNET,
    },
  },
  // No source names a quote service for test chains, so an intent there needs a custom reward.
  testnet: {
    contracts: {
      sepolia: TESTNET,
      'base-sepolia': { ...TESTNET, portal: '0x399Dbd5DF04f83103F77A58cBa2B7c4d3cdede97' },
      'optimism-sepolia': TESTNET,
    },
  },
};
