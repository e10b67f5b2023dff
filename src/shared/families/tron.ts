import { sha256 } from '@noble/hashes/sha2';
import { createBase58check } from '@scure/base';
import { type Address, bytesToHex, checksumAddress, type Hex, hexToBytes } from 'viem';
import { z } from 'zod';
import { httpUrl } from '../config-fields.ts';
import { type Parsed, quoted, schemaOf } from '../parsed.ts';
import { BASE58, base58Bytes, base58Ends } from './base58.ts';
import type { FamilySpec } from './family.ts';
import { chainFields, tokenFields } from './fields.ts';

/** Base58check, `T…`: the byte 0x41, and the 20 bytes that the same key has on EVM chains. */
export type TronAddress = string;

export const TRX = { token: 'TRX', decimals: 6 } as const;

export const NATIVE_TRX = 'native';

const PREFIX = 0x41;
const FORM = new RegExp(`^T${BASE58}{33}$`);
const base58check = createBase58check(sha256);

export const tron: FamilySpec = {
  title: 'Tron',
  addressName: 'a Tron address',
  addressHint: 'a Tron address, which begins with T',

  looksLikeAddress: (text) => FORM.test(text),
  addressInText: new RegExp(`\\bT${BASE58}{33}\\b`),
  parseAddress,
  addressFromBytes: (bytes) => tronAddressOf(bytesToHex(bytes.subarray(0, 20))),
  lookAlikeKey: (address) => `tron ${base58Ends(address.slice(1))}`,

  parseTxId: (text) => (/^(0x)?[\da-f]{64}$/i.test(text) ? text.slice(-64).toLowerCase() : null),
  showTxId: (id) => id,
  explorerPath: '#/transaction',

  nativeCoin: { symbol: TRX.token, decimals: TRX.decimals, address: NATIVE_TRX },
  carriesComment: false,
  takesActions: false,
  isFinalAtOnce: false,
  hasNonces: false,
};

/** From hex with or without `0x`. Only the last 20 bytes count, so it may be `41…` or an ABI word. */
export function tronAddressOf(hex: string): TronAddress {
  return base58check.encode(Uint8Array.of(PREFIX, ...hexToBytes(`0x${hex.slice(-40)}`)));
}

/** The 21 bytes by which a transaction names it. */
export function tronBytesOf(address: TronAddress): Hex {
  return bytesToHex(base58check.decode(address));
}

/** The 20 bytes by which a contract knows it. */
export function abiAddressOf(address: TronAddress): Address {
  return checksumAddress(`0x${tronBytesOf(address).slice(4)}`);
}

function parseAddress(text: string): Parsed<TronAddress> {
  // Tron's libraries take hex. But an exchange's or a Safe's EVM address has no owner on Tron.
  if (/^(0x|41)[\da-f]{40}$/i.test(text)) {
    return {
      error: `${text} is in hex, and may be an EVM address that nobody holds on Tron. Ask the payee for their Tron address, which begins with T.`,
    };
  }

  const bytes = FORM.test(text) ? base58Bytes(text, 25) : null;
  if (!bytes) {
    return { error: `${quoted(text)} is not a Tron address: expected T and 33 more characters.` };
  }

  const body = bytes.subarray(1, 21);
  if (text !== tronAddressOf(bytesToHex(body))) {
    return { error: `${text} has a wrong checksum, so it may hold a typo. Copy it again.` };
  }
  return body.every((byte) => byte === 0)
    ? { error: `${text} is the zero address; money sent there is lost.` }
    : { value: text };
}

export const tronAddressSchema = schemaOf(parseAddress);

export const tronChainSchema = z
  .strictObject({
    kind: z.literal('tron'),
    /** The last four bytes of the first block's id: 728126428 on mainnet. */
    id: z.int().nonnegative(),
    // Its `rpc` is the base of java-tron's HTTP API.
    ...chainFields,
    /** Where logs are read. By default it is `/jsonrpc` of each `rpc`, as on TronGrid. */
    jsonRpc: z.array(httpUrl).min(1).optional(),
    tokens: z.record(z.string(), z.strictObject({ address: tronAddressSchema, ...tokenFields })),
    /** Nothing is signed that could burn more TRX than this in one transaction. */
    maxFeeTrx: z.int().positive().max(15_000).default(150),
  })
  .transform((chain) => ({ ...chain, gasToken: TRX.token }));

export type TronChainConfig = z.output<typeof tronChainSchema>;

export const tronAccountSchema = z.strictObject({ address: tronAddressSchema });
