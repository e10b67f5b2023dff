// Every address and URL here is from a source that docs/live.md names. Add none without one.

type Contracts = Record<`${'input' | 'output'}${'Settler' | 'Oracle'}`, string>;

/** LI.FI's settlers have one address on every EVM chain. Only its oracle differs on test chains. */
function contractsWith(oracle: string): Contracts {
  return {
    inputSettler: '0x00fC00edbe7C003b006f870068c548940000223e',
    inputOracle: oracle,
    outputSettler: '0x75220B7600c300005038432a0000f308e0000068',
    outputOracle: oracle,
  };
}

const MAINNET = contractsWith('0x008C3800F3Ad9b3B662d002E90Cc00000000eE17');

// LI.FI's guide still names 0xC401b533…3a90. Its app has replaced that, and a real order uses this.
const TESTNET = contractsWith('0xa70fE63Dd97e8e0Cb37241ed231FCBca87E99B72');

export const PRESETS = {
  mainnet: {
    api: 'https://order.li.fi',
    contracts: {
      ethereum: MAINNET,
      base: MAINNET,
      arbitrum: MAINNET,
      optimism: MAINNET,
      polygon: MAINNET,
      bsc: MAINNET,
    },
  },
  testnet: {
    api: 'https://order-dev.li.fi',
    contracts: {
      sepolia: TESTNET,
      'base-sepolia': TESTNET,
      'arbitrum-sepolia': TESTNET,
      'optimism-sepolia': TESTNET,
    },
  },
};
