// What is known before the chain has started. It imports only types from @solana/kit.
import { base58 } from '@scure/base';
import type { Address } from '@solana/kit';
import { ed25519From } from '../../signers/ed25519.ts';
import { practiceSolanaSeed } from '../../signers/practice.ts';

export const SYSTEM_PROGRAM = '11111111111111111111111111111111' as Address;
export const COMPUTE_BUDGET_PROGRAM = 'ComputeBudget111111111111111111111111111111' as Address;
export const MEMO_PROGRAM = 'MemoSq4gqABAXKb96qnH8TysNcWxMyWCqXgDLGmfcHr' as Address;
export const TOKEN_PROGRAM = 'TokenkegQfeZyiNwAJbNbGKPFXCWuBvf9Ss623VQ5DA' as Address;
export const TOKEN_2022_PROGRAM = 'TokenzQdBNbLqP5VEhdkAS6EPFLC1PHnBqCXEpPxuEb' as Address;
export const ASSOCIATED_TOKEN_PROGRAM = 'ATokenGPvbdGVxr1b2hvZbsiqW5xWH25efTNsLJA8knL' as Address;

export function addressFrom(bytes: Uint8Array): Address {
  return base58.encode(bytes) as Address;
}

export function bytesOf(address: string): Buffer {
  return Buffer.from(base58.decode(address));
}

type Key = { address: Address; sign(message: Buffer): Buffer };

// Deriving a key is slow, and always gives the same.
const keys = new Map<string, Key>();

export function keyOfRole(role: string): Key {
  const known = keys.get(role);
  if (known) return known;

  const { publicKey, sign } = ed25519From(practiceSolanaSeed(role));
  const key = { address: addressFrom(publicKey), sign };
  keys.set(role, key);
  return key;
}

/** Mints and stand-in programs have roles too, since real ones are also at a key's address. */
export function solanaAddressOf(role: string): Address {
  return keyOfRole(role).address;
}

export function usdcMint(): Address {
  return solanaAddressOf('USDC mint');
}

/** No mock solver fills a transfer to this wallet. Its last byte puts it on the curve. */
export const UNSERVED_WALLET = addressFrom(Buffer.alloc(32, 0x40).fill(0x41, 31));
