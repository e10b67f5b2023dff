import {
  type Address,
  type Hex,
  hashTypedData,
  keccak256,
  parseSignature,
  parseTransaction,
  recoverAddress,
  serializeTransaction,
} from 'viem';
import { RefusedError } from '../../shared/errors.ts';
import { CURVE_ORDER } from './ecdsa.ts';
import { verifyEd25519 } from './ed25519.ts';
import type { Signer } from './signer.ts';

/**
 * Every signature passes through here on its way to the journal. The signer is handed copies, so
 * that it cannot change what its answer is checked against.
 */
export function verified(name: string, address: Address, signer: Signer): Signer {
  async function insist(what: string, holds: () => Promise<boolean>): Promise<void> {
    if (await holds().catch(() => false)) return;
    throw new RefusedError(
      `The signer of "${name}" did not give the account's signature of the ${what} that was ` +
        'asked for. Its answer was dropped, and not sent. Check the signer before using it again.',
    );
  }

  const { ton } = signer;
  return {
    address,

    async signTransaction(transaction) {
      const raw = await signer.signTransaction(structuredClone(transaction));

      await insist('transaction', async () => {
        const { r, s, yParity } = parseTransaction(raw);
        if (!r || !s || yParity === undefined) return false;

        const signature = { r, s, yParity };
        return (
          raw === serializeTransaction(transaction, signature) &&
          isSignedBy(address, keccak256(serializeTransaction(transaction)), signature)
        );
      });
      return raw;
    },

    async signTypedData(data) {
      const hash = hashTypedData(data);
      const signature = await signer.signTypedData(structuredClone(data));

      await insist('typed data', async () => isSignedBy(address, hash, parseSignature(signature)));
      return signature;
    },

    ton: ton && {
      publicKey: ton.publicKey,
      async sign(hash, chainId) {
        const signature = await ton.sign(Buffer.from(hash), chainId);

        await insist('TON message', async () => verifyEd25519(ton.publicKey, hash, signature));
        return signature;
      },
    },
  };
}

async function isSignedBy(
  address: Address,
  hash: Hex,
  signature: { r: Hex; s: Hex; yParity: number },
): Promise<boolean> {
  // A high `s` recovers the same address, but no node takes it (EIP-2), so its nonce would stick.
  const low = BigInt(signature.s) <= CURVE_ORDER / 2n;
  return low && (await recoverAddress({ hash, signature })) === address;
}
