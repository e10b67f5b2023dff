// Every address and URL here is from a source that docs/live.md names. Add none without one.

export const PRESETS = {
  mainnet: {
    sequencers: ['https://data.tac.build'],
    settings: {
      ton: 'EQBpUijPLYC9dcmw8Y-d23E9iX-2HBCupc5oqoYgXnORSRmi',
      tac: '0x1278fc68146643D7a05baAb1531618613999828D',
    },
  },
  testnet: {
    sequencers: ['https://data.spb.tac.build'],
    settings: {
      ton: 'EQAf49rSyJGxh_OjoWJYwzpZCvVQdlYVNVy-DN3awXg8l5ZJ',
      tac: '0xF52a9A4C747Ce4BED079E54eB074d1C8879021D1',
    },
  },
};
