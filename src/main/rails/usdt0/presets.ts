// Every address here is from a source that docs/live.md names. Add none without one.

export const PRESETS = {
  mainnet: {
    contracts: {
      ethereum: { eid: 30_101, oft: '0x6C96dE32CEa08842dcc4058c14d3aaAD7Fa41dee' },
      arbitrum: { eid: 30_110, oft: '0x14E4A1B13bf7F943c8ff7C51fb60FA964A298D92' },
      optimism: { eid: 30_111, oft: '0xF03b4d9AC1D5d1E7c4cEf54C2A313b9fe051A0aD' },
      polygon: { eid: 30_109, oft: '0x6BA10300f0DC58B7a1e4c0e41f5daBb7D7829e13' },
      unichain: { eid: 30_320, oft: '0xc07bE8994D035631c36fb4a89C918CeFB2f03EC3' },
      ink: { eid: 30_339, oft: '0x1cB6De532588fCA4a21B7209DE7C456AF8434A65' },
      hyperevm: { eid: 30_367, oft: '0x904861a24F30EC96ea7CFC3bE9EA4B476d237e98' },
      plasma: { eid: 30_383, oft: '0x02ca37966753bDdDf11216B73B16C1dE756A7CF9' },
    },
  },
  testnet: null,
};
