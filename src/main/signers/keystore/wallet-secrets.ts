// Reads a key as Tron's and Solana's wallets export it. No error here quotes its input.

import { createHmac } from 'node:crypto';
import { mnemonicToSeedSync, validateMnemonic } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english';
import { bytesToHex, type Hex } from 'viem';
import { generatePrivateKey, HDKey } from 'viem/accounts';
import { must } from '../../../shared/collections.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { base58Bytes } from '../../../shared/families/base58.ts';
import { FAMILIES } from '../../../shared/families/registry.ts';
import type { KeyFamily, KeySource } from '../../../shared/keys.ts';
import { ed25519From } from '../ed25519.ts';
import { asPrivateKey } from './signer.ts';

const HARDENED = 0x8000_0000;
const KEYPAIR_BYTES = 64;

type Format = { parse(text: string): Hex; derive(seed: Uint8Array, index: number): Uint8Array };

const FORMATS: Record<KeyFamily, Format> = {
  tron: {
    parse: parseTronKey,
    derive: (seed, index) =>
      must(HDKey.fromMasterSeed(seed).derive(`m/44'/195'/0'/0/${index}`).privateKey),
  },
  solana: {
    parse: parseSolanaKeypair,
    derive: (seed, index) => deriveEd25519(seed, [44, 501, index, 0]),
  },
};

/** The key's 32 secret bytes. A phrase is not kept, since it also opens the wallet's other accounts. */
export function secretFrom(family: KeyFamily, source: KeySource): Hex {
  // Any secp256k1 key is also an Ed25519 seed.
  if (source.kind === 'new') return generatePrivateKey();

  const { title } = FAMILIES[family];
  const { parse, derive } = FORMATS[family];
  const text = source.text.trim();

  if (!/^\p{L}+\s/u.test(text)) {
    if (source.index === 0) return parse(text);
    throw new RefusedError(`An index needs a recovery phrase, and the ${title} secret is not one.`);
  }

  // Any words at all give a seed, so a typo would open some other, empty wallet.
  const phrase = text.toLowerCase().split(/\s+/).join(' ');
  if (!validateMnemonic(phrase, wordlist)) {
    throw new RefusedError(
      `The ${title} recovery phrase is not a BIP-39 phrase of 12 to 24 English words. Check their spelling and order.`,
    );
  }
  return bytesToHex(derive(mnemonicToSeedSync(phrase), source.index));
}

function parseTronKey(text: string): Hex {
  const key = asPrivateKey(text);
  if (key) return key;
  throw new RefusedError('That is not a Tron key: expected 64 hex digits, or a recovery phrase.');
}

/** A seed, and then its public key. */
function parseSolanaKeypair(text: string): Hex {
  const bytes = base58Bytes(text, KEYPAIR_BYTES) ?? listedBytes(text);
  if (bytes?.length !== KEYPAIR_BYTES) {
    throw new RefusedError(
      'That is not a Solana key: expected its 64 bytes in base58, as a JSON array or separated by commas, or a recovery phrase.',
    );
  }

  const seed = Buffer.from(bytes.subarray(0, 32));
  if (!ed25519From(seed).publicKey.equals(bytes.subarray(32))) {
    throw new RefusedError(
      'The two halves of that Solana key do not agree, so it holds a typo. Copy it again.',
    );
  }
  return bytesToHex(seed);
}

function listedBytes(text: string): Uint8Array | null {
  const items = text.replace(/^\[(.*)\]$/s, '$1').split(',');
  const areBytes = items.every((item) => /^\s*\d{1,3}\s*$/.test(item) && Number(item) < 256);
  return areBytes ? Uint8Array.from(items, Number) : null;
}

/** SLIP-0010, in which every step of an Ed25519 path is hardened. */
function deriveEd25519(seed: Uint8Array, path: readonly number[]): Buffer {
  let node = createHmac('sha512', 'ed25519 seed').update(seed).digest();

  for (const step of path) {
    const data = Buffer.concat([Buffer.alloc(1), node.subarray(0, 32), Buffer.alloc(4)]);
    data.writeUInt32BE(HARDENED + step, 33);
    node = createHmac('sha512', node.subarray(32)).update(data).digest();
  }
  return node.subarray(0, 32);
}
