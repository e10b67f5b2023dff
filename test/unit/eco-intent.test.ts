import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PortalDeployedBytecode } from '@eco-foundation/routes-ts';
import { concat, type Hex, keccak256, numberToHex, zeroAddress, zeroHash } from 'viem';
import { describe, expect, test } from 'vitest';
import {
  CANCELLED,
  hasCancel,
  proofOf,
  vaultImplementationOf,
} from '../../src/main/rails/eco/contracts.ts';
import { vaultAddress, vaultInitCodeHash } from '../../src/main/rails/eco/evm/vault.ts';
import { encodeRoute, hashIntent } from '../../src/main/rails/eco/intent.ts';
import { claimantSlot } from '../../src/main/rails/eco/proofs/portal-build.ts';

const fixtures = process.env.WAYBILL_FIXTURES;

function readVectors() {
  const text = readFileSync(join(fixtures!, 'eco/intent-vectors.json'), 'utf8');
  return JSON.parse(text, (_, value) =>
    typeof value === 'string' && /^\d+$/.test(value) ? BigInt(value) : value,
  );
}

describe.runIf(fixtures)("against vectors made with Eco's own Portal", () => {
  test('every encoding, hash and vault address matches', () => {
    const { vectors, ...deployment } = readVectors();
    const initCodeHash = vaultInitCodeHash(deployment.portal, PortalDeployedBytecode);

    expect(vaultImplementationOf(deployment.portal)).toBe(deployment.vaultImplementation);
    expect(initCodeHash).toBe(deployment.vaultInitCodeHash);
    expect(vectors.length).toBeGreaterThan(0);

    for (const { intent, encodedRoute, routeHash, rewardHash, intentHash, vault } of vectors) {
      expect(encodeRoute(intent.route)).toBe(encodedRoute);
      expect(hashIntent(intent)).toEqual({ routeHash, rewardHash, intentHash });
      expect(vaultAddress(deployment.portal, initCodeHash!, intentHash)).toBe(vault);
    }
  });
});

test('no vault address is worked out for a Portal of another build', () => {
  const address = `0x${'11'.repeat(20)}` as const;
  expect(vaultInitCodeHash(address, `0x${'00'.repeat(24_000)}`)).toBeNull();
});

test("the code of Eco's Portal 3.2.20 shows that deliveries are in its fifth slot, and that it cannot cancel", () => {
  const hash = keccak256('0x01');
  const slot = keccak256(concat([hash, numberToHex(4, { size: 32 })]));

  expect(claimantSlot(PortalDeployedBytecode, hash)).toBe(slot);
  expect(hasCancel(PortalDeployedBytecode)).toBe(false);
});

test.each<[string, Hex, Hex | null]>([
  ['returns slot 7', '0x6007545f5260205ff3', numberToHex(7, { size: 32 })],
  ['is empty', '0x', null],
  ['returns a constant', '0x60075f5260205ff3', null],
  ['changes what it has read', '0x6007546001015f5260205ff3', null],
  ['reads two slots', '0x600854506007545f5260205ff3', null],
  ['asks who is calling', '0x33545f5260205ff3', null],
  ['never ends', '0x5b5f56', null],
])('code that %s', (_, code, slot) => {
  expect(claimantSlot(code, zeroHash)).toBe(slot);
});

test.each([
  ['no proof', [0n, 0n], 0n, 0n],
  ['a fill', [7n, 10n], 10n, 0n],
  ['a fill, with its outcome', [7n, 10n, 1n], 10n, 0n],
  ['a cancellation, by its mark', [CANCELLED, 10n], 0n, 10n],
  ['a cancellation, by its outcome', [0n, 10n, 2n], 0n, 10n],
])('a prover that holds %s', (_, words, fulfilledOn, cancelledOn) => {
  const answer = concat(words.map((word) => numberToHex(word, { size: 32 })));
  expect(proofOf(zeroAddress, zeroHash).decode(answer)).toEqual({ fulfilledOn, cancelledOn });
});
