// tronweb and @solana/kit are the references for what a wallet's export means.
import { randomBytes } from 'node:crypto';
import {
  createKeyPairSignerFromPrivateKeyBytes,
  getAddressEncoder,
  getBase58Decoder,
} from '@solana/kit';
import { TronWeb } from 'tronweb';
import { expect, test } from 'vitest';
import { secretFrom } from '../../src/main/signers/keystore/wallet-secrets.ts';
import { SOFTWARE_KEYS } from '../../src/main/signers/software-keys.ts';
import type { KeyFamily } from '../../src/shared/keys.ts';

/** BIP-39's first test phrase. */
const PHRASE = `${'abandon '.repeat(11)}about`;

const seed = randomBytes(32);
const { address: solanaAddress } = await createKeyPairSignerFromPrivateKeyBytes(seed);
const keypair = Uint8Array.of(...seed, ...getAddressEncoder().encode(solanaAddress));
const base58 = (bytes: Uint8Array) => getBase58Decoder().decode(bytes);

const addressOf = (family: KeyFamily, text: string, index = 0) =>
  SOFTWARE_KEYS[family](secretFrom(family, { kind: 'import', text, index })).address;

test.each([0, 1, 19])('a phrase gives the Tron account %i that tronweb gives', (index) => {
  const { address } = TronWeb.fromMnemonic(PHRASE, `m/44'/195'/0'/0/${index}`);
  expect(addressOf('tron', PHRASE, index)).toBe(address);
});

test.each([
  [0, 'HAgk14JpMQLgt6rVgv7cBQFJWFto5Dqxi472uT3DKpqk'],
  [1, 'Hh8QwFUA6MtVu1qAoq12ucvFHNwCcVTV7hpWjeY1Hztb'],
])('a phrase gives the Solana account %i that wallets publish for it', (index, address) => {
  expect(addressOf('solana', PHRASE, index)).toBe(address);
  expect(addressOf('solana', ` ${PHRASE.toUpperCase().replaceAll(' ', ' \n')}\n`, index)).toBe(
    address,
  );
});

test.each(['', '0x'])(
  'a Tron key in hex after "%s" has the address that tronweb gives',
  (prefix) => {
    const key = seed.toString('hex');
    expect(addressOf('tron', `${prefix}${key}\n`)).toBe(TronWeb.address.fromPrivateKey(key));
  },
);

test.each([
  ['base58', base58(keypair)],
  ['a JSON array', JSON.stringify([...keypair])],
  ['a JSON array on many lines', JSON.stringify([...keypair], null, 2)],
  ['a list', keypair.join(', ')],
])('a Solana key as %s has the address that @solana/kit gives', (_, text) => {
  expect(addressOf('solana', text)).toBe(solanaAddress);
});

test.each<[string, KeyFamily, string, number, RegExp]>([
  ['a short key', 'tron', seed.toString('hex').slice(1), 0, /not a Tron key/],
  ['a key beyond the curve', 'tron', 'f'.repeat(64), 0, /not a Tron key/],
  ['a Solana key', 'tron', base58(keypair), 0, /not a Tron key/],
  ['a key with an index', 'tron', seed.toString('hex'), 1, /index needs a recovery phrase/],
  ['a phrase with a wrong checksum', 'tron', 'abandon '.repeat(12), 0, /not a BIP-39 phrase/],
  ['a misspelt phrase', 'solana', PHRASE.replace('about', 'abuot'), 0, /not a BIP-39 phrase/],
  ['an address', 'solana', solanaAddress, 0, /not a Solana key/],
  ['a key in hex', 'solana', seed.toString('hex'), 0, /not a Solana key/],
  ['63 bytes', 'solana', keypair.slice(1).join(), 0, /not a Solana key/],
  ['a number above 255', 'solana', [256, ...keypair.slice(1)].join(), 0, /not a Solana key/],
  [
    'a key with a typo',
    'solana',
    base58(keypair.with(3, keypair[3]! ^ 1)),
    0,
    /halves.*do not agree/,
  ],
])('%s is refused for %s, and not quoted', (_, family, text, index, reason) => {
  expect(() => addressOf(family, text, index)).toThrow(reason);
  expect(() => addressOf(family, text, index)).not.toThrow(text.slice(0, 7));
});
