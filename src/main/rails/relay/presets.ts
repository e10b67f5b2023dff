// Every address and URL here is from a source that docs/live.md names. Add none without one.

// Relay's router is left out. Its 3.2 takes other messages than those that this desk can check.
const MAINNET = { depository: '0x4cD00E387622C35bDDB9b4c962C136462338BC31' };

const TESTNET = { depository: '0x5Feab8dB4534F9F7E2669Bb260c57a01aD1c12e3' };

export const PRESETS = {
  mainnet: {
    api: 'https://api.relay.link',
    solver: '0xf70da97812cb96acdf810712aa562db8dfa3dbef',
    contracts: {
      ethereum: MAINNET,
      base: MAINNET,
      arbitrum: MAINNET,
      optimism: MAINNET,
      polygon: MAINNET,
      bsc: { name: 'bnb', ...MAINNET },
      avalanche: MAINNET,
      unichain: MAINNET,
      linea: { depository: '0x59916DA825D2D2eC1BF878D71c88826F6633ecca' },
      ink: MAINNET,
      worldchain: MAINNET,
      sonic: MAINNET,
      celo: MAINNET,
      hyperevm: MAINNET,
      plasma: MAINNET,
      tron: { depository: 'TXtEs6t2oUWQsNos7m68gbHdE9Q5n6x2oN' },
      solana: { chainId: 792_703_809, depository: '99vQwtBwYtrqqD9YSXbdum3KBdxPAVxYTaQ3cfnJSrN2' },
    },
  },
  testnet: {
    api: 'https://api.testnets.relay.link',
    solver: '0x3e34b27a9bf37D8424e1a58aC7fc4D06914B76B9',
    contracts: { sepolia: TESTNET, 'base-sepolia': TESTNET },
  },
};
