import { base58 } from '@scure/base';
import {
  type Address,
  bytesToHex,
  type Hex,
  hashTypedData,
  keccak256,
  parseSignature,
  parseTransaction,
  recoverAddress,
  serializeTransaction,
  sha256,
} from 'viem';
import { RefusedError } from '../../shared/errors.ts';
import { abiAddressOf } from '../../shared/families/tron.ts';
import { CURVE_ORDER } from './ecdsa.ts';
import { verifyEd25519 } from './ed25519.ts';
import type { KeyOn, OtherFamily, OtherKeys, Signer } from './signer.ts';

/**
 * Every signature passes through here on its way to the journal. The signer is handed copies, so
 * that it cannot change what its answer is checked against.
 */
export function verified(name: string, address: Address, signer: Signer): Signer & OtherKeys {
  async function insist(what: string, holds: () => Promise<boolean>): Promise<void> {
    if (await holds().catch(() => false)) return;
    throw new RefusedError(
      `The signer of "${name}" did not give the account's signature of the ${what} that was ` +
        'asked for. Its answer was dropped, and not sent. Check the signer before using it again.',
    );
  }

  function checked<Key extends KeyOn<OtherFamily>>(
    key: Key | undefined,
    what: string,
    holds: (key: Key, bytes: Buffer, signature: Buffer) => Promise<boolean>,
  ): Key | undefined {
    if (!key) return undefined;

    const copy = { ...key };
    return {
      ...copy,
      async sign(bytes: Buffer, chainId: number) {
        const signature = await key.sign(Buffer.from(bytes), chainId);

        await insist(what, () => holds(copy, bytes, signature));
        return signature;
      },
    };
  }

  return {
    address,
    requestedTerms: signer.requestedTerms,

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

    ton: checked(signer.ton, 'TON message', async ({ publicKey }, hash, signature) =>
      verifyEd25519(publicKey, hash, signature),
    ),

    tron: checked(signer.tron, 'Tron transaction', async (key, raw, signature) => {
      // Tron's nodes take other forms too, but its libraries and wallets write only this one.
      const v = signature[64];
      if (signature.length !== 65 || (v !== 27 && v !== 28)) return false;

      const parsed = parseSignature(bytesToHex(signature));
      return isSignedBy(abiAddressOf(key.address), sha256(raw), parsed);
    }),

    solana: checked(signer.solana, 'Solana transaction', async (key, message, signature) =>
      verifyEd25519(Buffer.from(base58.decode(key.address)), message, signature),
    ),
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
