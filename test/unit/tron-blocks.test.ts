import { expect, test } from 'vitest';
import { blockIdOf, wholeBlockSchema } from '../../src/main/chains/tron/inclusion.ts';

// The figures are those of mainnet's block 79,072,107.
const block = {
  blockID: '0000000004b68b6be6d7223b1ecf2850f00f700292beeead2810c18e9e1548e2',
  block_header: {
    witness_signature: '',
    raw_data: {
      number: 79_072_107,
      timestamp: 1_767_879_414_000,
      version: 32,
      txTrieRoot: 'f557fe6879e64fc27d21c3a2a99e097636a8f7253a6a48392742b411e97d8e69',
      parentHash: '0000000004b68b6aff9a1af3e52db1197b07bacb52612f29bf5dc8c5a4474b41',
      witness_address: '41beab998551416b02f6721129bb01b51fceceba08',
    },
  },
};

test("a mainnet header's JSON is written as the bytes that hash to its id", () => {
  const { raw_data: header } = wholeBlockSchema.parse(block).block_header;
  expect(blockIdOf(header, 79_072_107n)).toBe(block.blockID);
});

test('a leaf keeps an unknown field of its result, as one in that block has', () => {
  const ret = [{ contractRet: 'SUCCESS', 1002: ['c83e81f6a50cd03ed4b6a20f'] }];
  const transactions = [{ txID: '', raw_data_hex: '00', signature: ['11'], ret }];

  const [leaf] = wholeBlockSchema.parse({ ...block, transactions }).transactions;
  expect(leaf!.bytes.toString('hex')).toBe('0a01001201112a111801d23e0cc83e81f6a50cd03ed4b6a20f');
});
