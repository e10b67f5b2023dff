import { base58 } from '@scure/base';
import { z } from 'zod';
import { type Parsed, quoted, schemaOf } from '../parsed.ts';
import { BASE58, base58Bytes, base58Ends } from './base58.ts';
import type { FamilySpec } from './family.ts';
import { chainFields, tokenFields } from './fields.ts';

/** 32 bytes in base58. It has no checksum, and its case matters. */
export type SolanaAddress = string;

export const SOL = { token: 'SOL', decimals: 9 } as const;

export const NATIVE_SOL = 'native';

const LONGEST_ADDRESS = 44;

export const solana: FamilySpec = {
  title: 'Solana',
  addressName: 'a Solana address',
  addressHint: 'a Solana address',

  looksLikeAddress: (text) => base58Bytes(text, 32) !== null,
  // Fewer than one address in ten thousand is shorter.
  addressInText: new RegExp(`\\b${BASE58}{42,44}\\b`),
  parseAddress,
  addressFromBytes: (bytes) => base58.encode(bytes),
  lookAlikeKey: (address) => `solana ${base58Ends(address)}`,

  parseTxId: (text) => (base58Bytes(text, 64) ? text : null),
  showTxId: (id) => id,
  explorerPath: 'tx',

  nativeCoin: { symbol: SOL.token, decimals: SOL.decimals, address: NATIVE_SOL },
  carriesComment: true,
  takesActions: false,
  isFinalAtOnce: false,
  hasNonces: false,
};

function parseAddress(text: string): Parsed<SolanaAddress> {
  // With no checksum, it may still decode after a change of case, to an address that nobody holds.
  if (text.length <= LONGEST_ADDRESS && /^(\d*[a-z]){20,}\d*$|^(\d*[A-Z]){20,}\d*$/.test(text)) {
    return {
      error: `${text} has all its letters in one case, so something has changed them. Case is part of a Solana address: copy it again.`,
    };
  }

  const bytes = base58Bytes(text, 32);
  if (!bytes) {
    return {
      error: `${quoted(text)} is not a Solana address: expected 32 bytes in base58, which is usually 43 or 44 characters.`,
    };
  }
  return bytes.every((byte) => byte === 0)
    ? { error: `${text} is the zero address; money sent there is lost.` }
    : { value: text };
}

export const solanaAddressSchema = schemaOf(parseAddress);

export const solanaChainSchema = z
  .strictObject({
    kind: z.literal('solana'),
    /** Solana has none. These are its token list's: 101 on mainnet, 102 on testnet, 103 on devnet. */
    id: z.int().nonnegative(),
    ...chainFields,
    /** Each `address` is a mint. */
    tokens: z.record(z.string(), z.strictObject({ address: solanaAddressSchema, ...tokenFields })),
    /** The highest priority fee, in millionths of a lamport for a compute unit. */
    maxPriorityFee: z.int().nonnegative().default(1_000_000),
  })
  .transform((chain) => ({ ...chain, gasToken: SOL.token }));

export type SolanaChainConfig = z.output<typeof solanaChainSchema>;

export const solanaAccountSchema = z.strictObject({ address: solanaAddressSchema });
