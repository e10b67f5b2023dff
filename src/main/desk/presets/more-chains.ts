// Every address and URL here is from a source that docs/live.md names. Add none without one.

import { type EvmChain, evmChain, stablecoinsAt } from './listings.ts';

/**
 * Mainnet chains that `init` leaves out, since a home asks each of its chains whenever it checks an
 * account's history. `finalityBlocks` is what Circle waits for, where a chain has its own finality.
 */
export const MORE_CHAINS: Record<string, EvmChain> = {
  bsc: {
    ...evmChain(
      56,
      ['https://bsc.drpc.org', 'https://56.rpc.thirdweb.com'],
      'https://bscscan.com',
      {},
    ),
    gasToken: 'BNB',
    // Binance issues both, against reserves of the originals.
    tokens: stablecoinsAt(
      {
        USDC: '0x8AC76a51cc950d9822D68b83fE1Ad97B32Cd580d',
        USDT: '0x55d398326f99059fF775485246999027B3197955',
      },
      18,
    ),
  },
  avalanche: {
    ...evmChain(43114, ['https://api.avax.network/ext/bc/C/rpc'], 'https://snowscan.xyz', {
      USDC: '0xB97EF9Ef8734C71904D8002F8b6Bc66Dd9c48a6E',
      USDT: '0x9702230A8Ea53601f5cD2dc00fDBc13d4dF4A8c7',
      EURC: '0xC891EB4cbdEFf6e073e859e987815Ed1505c2ACD',
    }),
    gasToken: 'AVAX',
    finalityBlocks: 1,
  },
  unichain: evmChain(130, ['https://mainnet.unichain.org'], 'https://uniscan.xyz', {
    USDC: '0x078D782b760474a361dDA0AF3839290b0EF57AD6',
    USDT: '0x9151434b16b9763660705744891fA906F660EcC5',
  }),
  linea: evmChain(59144, ['https://rpc.linea.build'], 'https://lineascan.build', {
    USDC: '0x176211869cA2b568f2A7D4EE941E073a821EE1ff',
    USDT: '0xA219439258ca9da29E9Cc4cE5596924745e12B93',
  }),
  ink: evmChain(
    57073,
    ['https://rpc-gel.inkonchain.com', 'https://rpc-qnd.inkonchain.com'],
    'https://explorer.inkonchain.com',
    {
      USDC: '0x2D270e6886d130D724215A266106e6832161EAEd',
      USDT: '0x0200C29006150606B650577BBE7B6248F58470c1',
    },
  ),
  worldchain: evmChain(
    480,
    [
      'https://worldchain-mainnet.gateway.tenderly.co',
      'https://worldchain-mainnet.g.alchemy.com/public',
    ],
    'https://worldscan.org',
    { USDC: '0x79A02482A880bCE3F13e09Da970dC34db4CD24d1' },
  ),
  sonic: {
    ...evmChain(146, ['https://rpc.soniclabs.com'], 'https://sonicscan.org', {
      USDC: '0x29219dd400f2Bf60E5a23d13Be72B486D4038894',
    }),
    gasToken: 'S',
    finalityBlocks: 1,
  },
  celo: {
    ...evmChain(42220, ['https://forno.celo.org'], 'https://celoscan.io', {
      USDC: '0xcebA9300f2b948710d2653dD7B07f33A8B32118C',
      USDT: '0x48065fbBE25f71C9282ddf5e1cD6D6A887483D5e',
    }),
    gasToken: 'CELO',
  },
  hyperevm: {
    ...evmChain(
      999,
      ['https://rpc.hypurrscan.io', 'https://rpc.hyperliquid.xyz/evm'],
      'https://hyperevmscan.io',
      {
        USDC: '0xb88339CB7199b77E23DB6E890353E22632Ba630f',
        USDT: '0xB8CE59FC3717ada4C02eaDF9682A9e934F625ebb',
      },
    ),
    gasToken: 'HYPE',
    finalityBlocks: 1,
  },
  plasma: {
    ...evmChain(9745, ['https://rpc.plasma.to'], 'https://plasmascan.to', {
      USDC: '0x2d661C89D812261039AF9764eceaAee884f5F67F',
      USDT: '0xB8CE59FC3717ada4C02eaDF9682A9e934F625ebb',
      EURC: '0x3EE196E78d4d4248b849B8E1C7F44C5457FAFD2C',
    }),
    gasToken: 'XPL',
    finalityBlocks: 3,
  },
};
