import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  abridged,
  formatAmount,
  parseAmount,
  rescaleUp,
  totalByToken,
} from '../../src/shared/amount.ts';

test('any amount survives being shown and read back, to the base unit', async () => {
  await fc.assert(
    fc.property(fc.bigInt(1n, 2n ** 256n - 1n), fc.nat(36), (units, decimals) => {
      const shown = formatAmount(units, decimals).replaceAll(',', '');
      expect(parseAmount(shown, decimals)).toEqual({ value: units });
    }),
    { seed: 1 },
  );
});

test.each([
  ['0.1', 6, 100_000n],
  ['.5', 6, 500_000n],
  ['1.1000000000', 6, 1_100_000n],
  ['9007199254740993.000001', 6, 9_007_199_254_740_993_000_001n],
  ['0.000000000000000001', 18, 1n],
])('%s is exact at %i decimals', (text, decimals, value) => {
  expect(parseAmount(text, decimals)).toEqual({ value });
});

test.each([
  ['1.0000001', /more decimals/],
  ['1e6', /exponent/],
  ['1.5E+03', /exponent/],
  ['0.000', /zero/],
  ['-5', /negative/],
  ['(5)', /negative/],
  ['1,000', /comma/],
  ['0x10', /not an amount/],
  ['.', /not an amount/],
  ['١٢', /not an amount/],
  ['9'.repeat(80), /more than a token can hold/],
])('%s is refused, with its cause', (text, cause) => {
  expect(parseAmount(text, 6)).toEqual({ error: expect.stringMatching(cause) });
});

test.each([
  [1_999_999n, 6, '1.99'],
  [-1_999_999n, 6, '-1.99'],
  [5_518_802_399_776_719n, 18, '0.005518'],
  [1n, 18, '0.000000000000000001'],
  [7n, 0, '7'],
])(
  '%s at %s decimals is %s at a glance: never more, and never nothing',
  (units, decimals, shown) => {
    expect(formatAmount(abridged(units, decimals), decimals)).toBe(shown);
  },
);

test('a coarser token is never asked to pay less than is owed', () => {
  expect(rescaleUp(1_000_000_000_001n, 18, 6)).toBe(2n);
  expect(rescaleUp(1_000_000_000_000n, 18, 6)).toBe(1n);
});

test('one symbol with different decimals on two chains adds up by value', () => {
  const total = totalByToken([
    { token: 'USDT', decimals: 6, amount: 1_500_000n },
    { token: 'USDT', decimals: 18, amount: 10n ** 18n },
  ]);
  expect(total).toEqual([{ token: 'USDT', decimals: 18, amount: 25n * 10n ** 17n }]);
});

test('a total of signed amounts is exact', () => {
  const amounts = [-5n, -7n, 2n].map((amount) => ({ amount, token: 'USDC', decimals: 6 }));
  expect(totalByToken(amounts)).toEqual([{ amount: -10n, token: 'USDC', decimals: 6 }]);
});
