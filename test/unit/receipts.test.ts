import { type Hex, numberToHex, pad } from 'viem';
import { expect, test } from 'vitest';
import { encodeReceipt } from '../../src/main/chains/evm/proofs/receipt.ts';
import { keyOfIndex, lookUp, proveItem } from '../../src/main/chains/evm/proofs/trie.ts';

const receipt = (type: Hex, gas: number, rest = {}) => ({
  type,
  status: '0x1' as const,
  cumulativeGasUsed: numberToHex(gas),
  logsBloom: pad('0x', { size: 256 }),
  logs: [],
  ...rest,
});

// The figures and the root are those of block 8 of an OP Stack devnet, as recorded in Optimism's
// op-service/sources/testdata/l2.
test("an OP block's receipts make up its header's root, with the deposit's nonce and version", async () => {
  const root = '0xefd57b0fd6a5b264f237749c1290f0e64ac62d3aeef7bbc4311d901695f90013';
  const calls = Array.from({ length: 16 }, (_, index) => receipt('0x2', 0x7ed72 + index * 0x105a4));
  const block = (deposit: object) =>
    [receipt('0x7e', 0xd51e, deposit), ...calls, receipt('0x7d', 0x17420e)].map(encodeReceipt);

  const items = block({ depositNonce: '0x7', depositReceiptVersion: '0x1' });
  for (const index of [0, 1, 17]) {
    const proof = await proveItem(root, items, index);
    expect(await lookUp(root, keyOfIndex(index), proof!, 'receipt')).toBe(items[index]);
  }
  expect(await proveItem(root, block({}), 1)).toBeNull();
});

// The rules are those of `Receipts.EncodeIndex` in op-geth, and in Offchain Labs' go-ethereum.
test.each([
  ['a legacy receipt', '0x0', {}, '0x'],
  ['an OP deposit before Canyon', '0x7e', { depositNonce: '0x7' }, '0x7e'],
  ["Arbitrum's internal transaction", '0x6a', { gasUsedForL1: '0x5' }, '0x6a'],
  ["Arbitrum's retryable", '0x69', {}, '0x69'],
  ["Arbitrum's receipt from before Nitro", '0x78', {}, '0x'],
] as const)('%s has only the four common fields', (_, type, rest, prefix) => {
  expect(encodeReceipt(receipt(type, 0, rest))).toBe(
    `${prefix}f901060180b90100${'00'.repeat(256)}c0`,
  );
});
