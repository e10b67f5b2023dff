import { base58 } from '@scure/base';
import { type Hex, hexToBytes, sha256 } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { tronAddressOf } from '../../shared/families/tron.ts';
import type { KeyFamily } from '../../shared/keys.ts';
import { ed25519From } from './ed25519.ts';
import type { KeyOn, SolanaKey, TronKey } from './signer.ts';

/** Each family's key, from its 32 secret bytes. */
export const SOFTWARE_KEYS: { [F in KeyFamily]: (secret: Hex) => KeyOn<F> } = {
  tron: tronKeyFrom,
  solana: (seed) => solanaKeyFrom(Buffer.from(hexToBytes(seed))),
};

export function tronKeyFrom(privateKey: Hex): TronKey {
  const { address, sign } = privateKeyToAccount(privateKey);
  return {
    address: tronAddressOf(address),
    sign: async (raw) => Buffer.from(hexToBytes(await sign({ hash: sha256(raw) }))),
  };
}

export function solanaKeyFrom(seed: Buffer): SolanaKey {
  const { publicKey, sign } = ed25519From(seed);
  return { address: base58.encode(publicKey), sign: async (message) => sign(message) };
}
