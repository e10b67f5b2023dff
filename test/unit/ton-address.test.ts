import { Address } from '@ton/core';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseTonAddress, parseTonHash } from '../../src/shared/families/ton-address.ts';

const RUNS = { seed: 5, numRuns: 300 };

const hashes = fc
  .uint8Array({ minLength: 32, maxLength: 32 })
  .filter((bytes) => bytes.some(Boolean))
  .map((bytes) => Buffer.from(bytes));
const addresses = fc
  .tuple(fc.constantFrom(0, -1), hashes)
  .map(([workchain, hash]) => new Address(workchain, hash));
const forms = fc.record({
  bounceable: fc.boolean(),
  testOnly: fc.boolean(),
  urlSafe: fc.boolean(),
});

test("every form of an address reads as TON's own library writes it", async () => {
  await fc.assert(
    fc.property(addresses, forms, (address, form) => {
      expect(parseTonAddress(address.toString(form))).toEqual({
        value: { address: `${address}`, testOnly: form.testOnly },
      });
      expect(parseTonAddress(address.toRawString().toUpperCase())).toEqual({
        value: { address: `${address}`, testOnly: false },
      });
    }),
    RUNS,
  );
});

test('one wrong character is always caught', async () => {
  await fc.assert(
    fc.property(addresses, fc.nat(47), fc.constantFrom(...'AQaz09-_'), (address, place, wrong) => {
      const text = `${address}`;
      fc.pre(text[place] !== wrong);
      expect(parseTonAddress(text.slice(0, place) + wrong + text.slice(place + 1))).toEqual({
        error: expect.stringContaining('checksum'),
      });
    }),
    RUNS,
  );
});

test.each([
  [`0:${'0'.repeat(64)}`, 'zero address'],
  [`7:${'1'.repeat(64)}`, 'workchain 7'],
  [`0x${'1'.repeat(40)}`, 'not a TON address'],
])('%s is refused', (text, cause) => {
  expect(parseTonAddress(text)).toEqual({ error: expect.stringContaining(cause) });
});

test('a hash reads the same in hex and in either base64', async () => {
  await fc.assert(
    fc.property(hashes, fc.constantFrom('hex', 'base64', 'base64url'), (hash, encoding) => {
      expect(parseTonHash(hash.toString(encoding))).toBe(`0x${hash.toString('hex')}`);
    }),
    RUNS,
  );
});
