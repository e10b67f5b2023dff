// Every address and URL here is from a source that docs/live.md names. Add none without one.

const MAINNET = {
  factory: '0x00000000000018A77519fcCCa060c2537c9D6d3F',
  mainModule: '0x0000000000001f3C39d61698ab21131a12134454',
  guest: '0x0000000000006Ac72ed1d192fa28f0058D3F8806',
  utils: '0x000000004f702C8398e158108937814d074cD74b',
};

export const PRESETS = {
  mainnet: {
    api: 'https://trails-api.sequence.app',
    contracts: {
      ethereum: MAINNET,
      base: MAINNET,
      arbitrum: MAINNET,
      optimism: MAINNET,
      polygon: MAINNET,
    },
  },
  testnet: null,
};
