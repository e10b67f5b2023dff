import { bytesToHex } from 'viem';
import { z } from 'zod';
import { httpUrl } from '../config-fields.ts';
import { orRefuse, type Parsed, schemaOf } from '../parsed.ts';
import type { FamilySpec } from './family.ts';
import { chainFields, endsAfterPrefix, tokenFields } from './fields.ts';
import {
  looksLikeTonAddress,
  NATIVE_TON,
  parseTonAddress,
  parseTonHash,
  TON_COIN,
  type TonAddress,
} from './ton-address.ts';

export const ton: FamilySpec = {
  title: 'TON',
  addressName: 'a TON address',
  addressHint: 'a TON address',

  looksLikeAddress: looksLikeTonAddress,
  addressInText: /(?<![\w-])[EUk0][Qf][\w-]{46}(?![\w-])/i,
  parseAddress,
  addressFromBytes: (bytes) => orRefuse(parseAddress(`0:${bytesToHex(bytes).slice(2)}`)),
  lookAlikeKey: endsAfterPrefix,

  parseTxId: parseTonHash,
  showTxId: (id) => id.slice(2),
  explorerPath: 'tx',

  nativeCoin: {
    symbol: TON_COIN.token,
    decimals: TON_COIN.decimals,
    address: NATIVE_TON,
    isListed: true,
  },
  carriesComment: true,
  takesActions: true,
  isFinalAtOnce: true,
  hasNonces: false,
};

function parseAddress(text: string, isMainnet = false): Parsed<TonAddress> {
  const parsed = parseTonAddress(text);
  if ('error' in parsed) return parsed;

  return parsed.value.testOnly && isMainnet
    ? { error: `${text} is marked for a test network only, and this is mainnet.` }
    : { value: parsed.value.address };
}

export const tonAddressSchema = schemaOf(parseAddress);

export const tonChainSchema = z
  .strictObject({
    kind: z.literal('ton'),
    /** The network's global id: -239 on mainnet, -3 on testnet. A v5r1 wallet's address depends on it. */
    id: z.int(),
    // Its `rpc` is Toncenter's v2 JSON-RPC.
    ...chainFields,
    /** Toncenter's v3 API, which can say whose transaction a hash is. */
    index: httpUrl.optional(),
    /** A jetton's master, an NFT collection, or TON itself. */
    tokens: z.record(
      z.string(),
      z.strictObject({
        address: z.union([z.literal(NATIVE_TON), tonAddressSchema]),
        ...tokenFields,
      }),
    ),
  })
  .transform((chain) => ({ ...chain, gasToken: TON_COIN.token }));

export type TonChainConfig = z.output<typeof tonChainSchema>;

export const TON_WALLETS = ['v4', 'v5r1', 'highload-v3'] as const;
export type TonWalletKind = (typeof TON_WALLETS)[number];

export const tonAccountSchema = z.strictObject({
  address: tonAddressSchema,
  wallet: z.enum(TON_WALLETS),
});
