import {
  type Address,
  type Hex,
  hashTypedData,
  keccak256,
  numberToHex,
  recoverAddress,
  type Signature,
  serializeSignature,
  serializeTransaction,
} from 'viem';
import { RefusedError } from '../../shared/errors.ts';
import type { Signer } from './signer.ts';

/** The order of secp256k1. */
export const CURVE_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;

/** Adapts a device that signs plain ECDSA. Ethereum also needs a low `s` and the y-parity. */
export function ecdsaSigner(
  address: Address,
  signDigest: (hash: Hex) => Promise<{ r: bigint; s: bigint }>,
): Signer {
  async function sign(hash: Hex): Promise<Signature> {
    const given = await signDigest(hash);
    const low = given.s > CURVE_ORDER / 2n ? CURVE_ORDER - given.s : given.s;

    for (const yParity of [0, 1]) {
      const signature = { r: word(given.r), s: word(low), yParity };
      const recovered = await recoverAddress({ hash, signature }).catch(() => null);
      if (recovered === address) return signature;
    }
    throw new RefusedError(
      `The signer of ${address} answered with a signature that is not that key's. It was dropped.`,
    );
  }

  return {
    address,
    signTransaction: async (transaction) =>
      serializeTransaction(transaction, await sign(keccak256(serializeTransaction(transaction)))),
    signTypedData: async (data) => serializeSignature(await sign(hashTypedData(data))),
  };
}

function word(value: bigint): Hex {
  return numberToHex(value, { size: 32 });
}
