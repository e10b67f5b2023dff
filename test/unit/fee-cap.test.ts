import { expect, test } from 'vitest';
import { feeCapOn, feesSchema } from '../../src/shared/fees.ts';

const USDC = { decimals: 6 };

test.each([
  ['a small transfer has the floor', {}, 5_000_000n, USDC, 500_000n],
  ['a large one has its share', {}, 100_000_000n, USDC, 1_000_000n],
  ['the floor is in whole tokens', {}, 10n ** 18n, { decimals: 18 }, 5n * 10n ** 17n],
  ['a volatile token has no floor', {}, 1_000n, { decimals: 9, kind: 'volatile' as const }, 10n],
  ['a tightened cap gets no floor by default', { maxBps: 20 }, 5_000_000n, USDC, 10_000n],
  ['but may be given one', { maxBps: 20, minCap: '0.25' }, 5_000_000n, USDC, 250_000n],
  ['and the floor can be turned off', { minCap: '0' }, 5_000_000n, USDC, 50_000n],
])('%s', (_, written, principal, asset, cap) => {
  expect(feeCapOn(principal, asset, feesSchema.parse(written))).toBe(cap);
});

test.each([0.5, '', '-1', '1e3', '0,5', '0.0000001'])('a floor of %j is refused', (minCap) => {
  expect(feesSchema.safeParse({ minCap }).success).toBe(false);
});
