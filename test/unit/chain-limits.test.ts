import { parseEther, parseGwei } from 'viem';
import { expect, test } from 'vitest';
import { limitsOf } from '../../src/main/chains/evm/limits.ts';
import { refusalIn } from '../../src/main/chains/evm/refusals.ts';
import { requireCurrent } from '../../src/main/chains/lag.ts';
import { createNodeCache } from '../../src/main/chains/node-cache.ts';
import { leastRestMs } from '../../src/shared/polling.ts';

test.each([
  ['already known', { kind: 'known' }],
  ['nonce too low: address 0x01, tx: 3 state: 4', { kind: 'nonce_used' }],
  ['nonce too high: address 0x01, tx: 5 state: 4', { kind: 'nonce_gap' }],
  ['gapped-nonce tx from delegated accounts', { kind: 'nonce_gap' }],
  ['in-flight transaction limit reached for delegated accounts', { kind: 'in_flight_limit' }],
  ['oversized data', { kind: 'too_many_bytes', limit: undefined }],
  [
    'oversized data: transaction size 140000, limit 131072',
    { kind: 'too_many_bytes', limit: 131_072 },
  ],
  [
    'transaction gas limit too high (cap: 16777216, tx: 17000000)',
    { kind: 'too_much_gas', limit: 16_777_216n },
  ],
  ['exceeds block gas limit', { kind: 'too_much_gas', limit: undefined }],
  [
    'tx fee (1.42 ether) exceeds the configured cap (1.00 ether)',
    { kind: 'fee_cap', limit: parseEther('1') },
  ],
  ['tx fee (1660 wei) exceeds the configured cap (1000 wei)', { kind: 'fee_cap', limit: 1_000n }],
  [
    'transaction gas price below minimum: gas tip cap 1000000000, minimum needed 25000000000',
    { kind: 'tip_floor', limit: parseGwei('25') },
  ],
  ['intrinsic gas too low: gas 20000, minimum needed 21000', { kind: 'unknown' }],
  ['replacement transaction underpriced', { kind: 'underpriced' }],
  ['insufficient funds for gas * price + value', { kind: 'passing' }],
  ['txpool is full', { kind: 'passing' }],
  ['sender is not allowed', { kind: 'unknown' }],
])('"%s" is understood', (reason, refusal) => {
  expect(refusalIn(reason)).toEqual(refusal);
});

test.each([
  ['Ethereum', { id: 1 }, { bytes: 131_072, fee: null, tip: 0n }],
  ['Arbitrum', { id: 42_161 }, { bytes: 95_000, fee: null, tip: 0n }],
  ['Polygon', { id: 137 }, { bytes: 131_072, fee: parseEther('1'), tip: parseGwei('25') }],
  ['a chain that sets its own', { id: 42_161, maxTransactionBytes: 50_000 }, { bytes: 50_000 }],
])('the limits of %s are known before its node refuses anything', (_, config, limits) => {
  const chain: any = {
    config,
    head: { gasLimit: 60_000_000n },
    nodes: { cache: createNodeCache() },
  };
  expect(limitsOf(chain)).toMatchObject({ gas: 16_777_216n, ...limits });
});

test.each([
  [10_000, 10_000, 10_000, null],
  [9_500, 10_000, 10_000, null],
  [9_000, 10_000, 9_000, /node of base .* far behind arbitrum/],
  [9_000, 9_000, 10_000, /node of base .* far behind this machine's clock/],
  [20_000, 20_000, 10_000, null],
])('heads at %i and %i, with the clock at %i', (base, arbitrum, clock, fault) => {
  const chains = Object.entries({ base, arbitrum }).map(([name, time]) => ({
    name,
    head: { number: 1, time },
  }));
  const check = () => requireCurrent(chains, new Date(clock * 1000));

  if (fault) expect(check).toThrow(fault);
  else expect(check).not.toThrow();
});

test.each([
  [10, 0, 0],
  [10, 12, 12],
  [605, 2, 140],
  [86_400, 2, 300],
])('after %i s with no news, on blocks of %i s, a poll waits %i s', (age, blockSeconds, rest) => {
  expect(leastRestMs(age * 1000, blockSeconds)).toBe(rest * 1000);
});
