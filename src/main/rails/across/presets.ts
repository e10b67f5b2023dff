// Every address and URL here is from a source that docs/live.md names. Add none without one.

const HANDLER = '0x0F7Ae28dE1C8532170AD4ee566B5801485c13a0E';

export const PRESETS = {
  mainnet: {
    api: 'https://app.across.to/api',
    v1Api: 'https://api.across.to',
    contracts: {
      ethereum: {
        spokePool: '0x5c7BCd6E7De5423a257D81B442095A1a6ced35C5',
        handler: HANDLER,
      },
      base: { spokePool: '0x09aea4b2242abC8bb4BB78D537A67a245A7bEC64', handler: HANDLER },
      arbitrum: {
        spokePool: '0xe35e9842fceaCA96570B734083f4a58e8F7C5f2A',
        handler: HANDLER,
      },
      optimism: {
        spokePool: '0x6f26Bf09B1C792e3228e5467807a900A503c0281',
        handler: HANDLER,
      },
      polygon: {
        spokePool: '0x9295ee1d8C5b022Be115A2AD3c30C72E34e7F096',
        handler: HANDLER,
      },
      bsc: { spokePool: '0x4e8E101924eDE233C13e2D8622DC8aED2872d505', handler: HANDLER },
      avalanche: {
        spokePool: '0xFE9D541c92E4e90437C7152A00244886dE37a658',
        handler: '0x9610954AcDCA5FF7905f051A040ce33fe613c60e',
      },
      unichain: { spokePool: '0x09aea4b2242abC8bb4BB78D537A67a245A7bEC64', handler: HANDLER },
      linea: {
        spokePool: '0x7E63A5f1a8F0B4d0934B2f2327DAED3F6bb2ee75',
        handler: '0xdF1C940487574EEfa79989a79a4936A0F979cDa2',
      },
      ink: { spokePool: '0xeF684C38F94F48775959ECf2012D7E864ffb9dd4', handler: HANDLER },
      worldchain: { spokePool: '0x09aea4b2242abC8bb4BB78D537A67a245A7bEC64', handler: HANDLER },
      hyperevm: {
        spokePool: '0x35E63eA3eb0fb7A3bc543C71FB66412e1F6B0E04',
        handler: '0x5E7840E06fAcCb6d1c3b5F5E0d1d3d07F2829bba',
      },
      plasma: {
        spokePool: '0x50039fAEfebef707cFD94D6d462fE6D10B39207a',
        handler: '0x5E7840E06fAcCb6d1c3b5F5E0d1d3d07F2829bba',
      },
    },
  },
  testnet: {
    api: 'https://testnet.across.to/api',
    contracts: {
      sepolia: {
        spokePool: '0x5ef6C01E11889d86803e0B23e3cB3F9E9d97B662',
        handler: HANDLER,
      },
      'base-sepolia': {
        spokePool: '0x82B564983aE7274c86695917BBf8C99ECb6F0F8F',
        handler: HANDLER,
      },
      'arbitrum-sepolia': {
        spokePool: '0x7E63A5f1a8F0B4d0934B2f2327DAED3F6bb2ee75',
        handler: HANDLER,
      },
      'optimism-sepolia': {
        spokePool: '0x4e8E101924eDE233C13e2D8622DC8aED2872d505',
        handler: HANDLER,
      },
    },
  },
};
