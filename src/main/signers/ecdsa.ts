import {
  type Address,
  bytesToBigInt,
  type Hex,
  hashTypedData,
  hexToBytes,
  keccak256,
  numberToHex,
  recoverAddress,
  type Signature,
  serializeSignature,
  serializeTransaction,
  sha256,
} from 'viem';
import { RefusedError } from '../../shared/errors.ts';
import { tronAddressOf } from '../../shared/families/tron.ts';
import type { Signer, TronKey } from './signer.ts';

/** The order of secp256k1. */
export const CURVE_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;

export type PlainSignature = { r: bigint; s: bigint };

/** Adapts a device that signs plain ECDSA. */
export function ecdsaSigner(
  address: Address,
  signDigest: (hash: Hex) => Promise<PlainSignature>,
): Signer {
  const sign = async (hash: Hex): Promise<Signature> =>
    recoverable(address, address, hash, await signDigest(hash));

  return {
    address,
    signTransaction: async (transaction) =>
      serializeTransaction(transaction, await sign(keccak256(serializeTransaction(transaction)))),
    signTypedData: async (data) => serializeSignature(await sign(hashTypedData(data))),
  };
}

/** The same on Tron. `evmAddress` is the one that the key has on EVM chains. */
export function ecdsaTronKey(
  evmAddress: Address,
  signDigest: (hash: Hex, raw: Buffer) => Promise<PlainSignature>,
): TronKey {
  const address = tronAddressOf(evmAddress);

  return {
    address,
    async sign(raw) {
      const hash = sha256(raw);
      const signature = await recoverable(address, evmAddress, hash, await signDigest(hash, raw));
      return Buffer.from(hexToBytes(serializeSignature(signature)));
    },
  };
}

/** From r and then s, of 32 bytes each. */
export function splitSignature(bytes: Uint8Array): PlainSignature {
  return { r: bytesToBigInt(bytes.subarray(0, 32)), s: bytesToBigInt(bytes.subarray(32, 64)) };
}

/** Ethereum and Tron need the y-parity as well, and a low `s`. */
async function recoverable(
  shownAs: string,
  address: Address,
  hash: Hex,
  { r, s }: PlainSignature,
): Promise<Signature> {
  const low = s > CURVE_ORDER / 2n ? CURVE_ORDER - s : s;

  for (const yParity of [0, 1]) {
    const signature = { r: word(r), s: word(low), yParity };
    const recovered = await recoverAddress({ hash, signature }).catch(() => null);
    if (recovered === address) return signature;
  }
  throw new RefusedError(
    `The signer of ${shownAs} answered with a signature that is not that key's. It was dropped.`,
  );
}

function word(value: bigint): Hex {
  return numberToHex(value, { size: 32 });
}
