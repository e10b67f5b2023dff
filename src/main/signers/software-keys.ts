import { base58 } from '@scure/base';
import { type Hex, hexToBytes, sha256 } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { tronAddressOf } from '../../shared/families/tron.ts';
import { ed25519From } from './ed25519.ts';
import type { SolanaKey, TronKey } from './signer.ts';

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
