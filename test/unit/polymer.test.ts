import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { type Address, bytesToHex, type Hex, hexToBytes, numberToHex, zeroHash } from 'viem';
import { expect, test } from 'vitest';
import { verifyPolymerProof } from '../../src/main/chains/evm/proofs/polymer.ts';
import { InvalidProof } from '../../src/main/chains/invalid-proof.ts';
import { verifyFile } from '../../src/main/desk/support/case-file/verify.ts';
import { FIXTURES } from '../support/openapi.ts';
import { polymerProofOf, TRUST } from '../support/polymer.ts';

const fixture = (name: string) =>
  readFileSync(join(FIXTURES!, 'polymer', name), 'utf8').trim() as Hex;

const LOG = { address: TRUST.signer, topics: [zeroHash], data: '0xc0ffee' as Hex, blockNumber: 9n };

/** Anything but a result or the named error fails the test. */
function holds(proof: Hex, trust: typeof TRUST, topics: number): Promise<boolean> {
  return verifyPolymerProof(proof, trust, topics).then(
    () => true,
    (error) => (error instanceof InvalidProof ? false : Promise.reject(error)),
  );
}

test.runIf(FIXTURES)(
  "Polymer's own proof passes, and fails with any byte changed or cut off",
  async () => {
    const trust = { ...TRUST, signer: '0x8D3921B96A3815F403Fb3a4c7fF525969d16f9E0' as Address };
    const proof = fixture('op-proof-v2.hex');
    const { address, topics, data } = JSON.parse(fixture('op-event-v2.json'));

    expect(await verifyPolymerProof(proof, trust, 4)).toEqual({
      ...{ chainId: 11_155_420, block: 23_562_439n, receiptIndex: 1, logIndex: 0 },
      ...{ emitter: address, topics, data },
    });
    expect(await verifyFile(proof, { signer: trust.signer, topics: 4 })).toMatchObject({
      proven: true,
    });

    const bytes = hexToBytes(proof);
    const passed: number[] = [];
    for (const [at, byte] of bytes.entries()) {
      for (const copy of [
        bytes.with(at, byte ^ 1),
        bytes.with(at, byte ^ 0x80),
        bytes.slice(0, at),
      ]) {
        if (await holds(bytesToHex(copy), trust, 4)) passed.push(at);
      }
    }
    expect(passed).toEqual([]);

    expect(await holds(proof, TRUST, 4)).toBe(false);
    expect(await holds(proof, { ...trust, chainId: 902 }, 4)).toBe(false);
    expect(await holds(fixture('solana-proof-2.hex'), trust, 4)).toBe(false);
  },
);

test('a signature that the contract would refuse is refused, though it recovers to the signer', async () => {
  const proof = await polymerProofOf(10, LOG);
  const order = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;
  const [s, v] = [BigInt(`0x${proof.slice(130, 194)}`), Number(`0x${proof.slice(194, 196)}`)];
  const signed = (s: bigint, v: number) =>
    `${proof.slice(0, 130)}${numberToHex((s << 8n) + BigInt(v), { size: 33 }).slice(2)}${proof.slice(196)}` as Hex;

  const copies = [signed(s, v), signed(s, v - 27), signed(order - s, 55 - v), `${proof}00` as Hex];
  expect(await Promise.all(copies.map((copy) => holds(copy, TRUST, 1)))).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test('whatever is spliced into a proof, it passes only as itself, and fails by name', async () => {
  const proof = await polymerProofOf(10, LOG);
  const bytes = [...hexToBytes(proof)];

  const spliced = fc
    .tuple(fc.nat(bytes.length), fc.nat(4), fc.uint8Array({ maxLength: 4 }))
    .map(([at, count, put]) => Uint8Array.from(bytes.toSpliced(at, count, ...put)));
  const noise = fc.uint8Array({ maxLength: 400, size: 'max' });
  const texts = fc.oneof(
    spliced.map((each) => bytesToHex(each)),
    noise.map((each) => bytesToHex(each)),
    fc.string().map((text): Hex => `0x${text}`),
  );

  await fc.assert(
    fc.asyncProperty(texts, async (text) => (await holds(text, TRUST, 1)) === (text === proof)),
    { seed: 901, numRuns: 3_000 },
  );
});
