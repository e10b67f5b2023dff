import { bytesToHex, checksumAddress } from 'viem';
import { z } from 'zod';
import { NATIVE } from '../actions/script.ts';
import { addressSchema, parseAddress } from '../address.ts';
import type { FamilySpec } from './family.ts';
import { chainFields, endsAfterPrefix, tokenFields } from './fields.ts';

export const GAS_TOKEN_DECIMALS = 18;

export const evm: FamilySpec = {
  title: 'EVM chains',
  addressName: 'an EVM address',
  addressHint: 'one that begins with 0x',

  looksLikeAddress: (text) => /^0x[\da-f]{40}$/i.test(text),
  addressInText: /0x[\da-f]{40}(?![\da-f])/i,
  parseAddress,
  addressFromBytes: (bytes) => checksumAddress(bytesToHex(bytes.subarray(0, 20))),
  lookAlikeKey: endsAfterPrefix,

  parseTxId: (text) => (/^0x[\da-f]{64}$/i.test(text) ? text.toLowerCase() : null),
  showTxId: (id) => id,
  explorerPath: 'tx',

  nativeCoin: { decimals: GAS_TOKEN_DECIMALS, address: NATIVE },
  carriesComment: false,
  takesActions: true,
  isFinalAtOnce: false,
  hasNonces: true,
};

const MARKET_KINDS = ['uniswap-v3', 'aave-v3', 'erc4626', 'weth', 'contract'] as const;
export type MarketKind = (typeof MARKET_KINDS)[number];

/** Uniswap's SwapRouter, Aave's Pool, a vault, the wrapped native coin, or anything to call by name. */
export const marketSchema = z.strictObject({ kind: z.enum(MARKET_KINDS), address: addressSchema });

/** `heartbeatSeconds` is the longest that Chainlink lets it go without a new answer. */
const feedSchema = z.strictObject({
  address: addressSchema,
  heartbeatSeconds: z.int().positive().default(86_400),
});

export const evmChainSchema = z.strictObject({
  kind: z.literal('evm').default('evm'),
  id: z.int().positive(),
  ...chainFields,
  tokens: z.record(z.string(), z.strictObject({ address: addressSchema, ...tokenFields })),
  markets: z.record(z.string(), marketSchema).default({}),
  gasToken: z.string().default('ETH'),
  /** A Chainlink-style feed of the gas token's price in dollars, by which rails are compared. */
  gasFeed: addressSchema.optional(),
  /** Chainlink's feeds on this chain, by the currency or token whose price in dollars each gives. */
  feeds: z.record(z.string(), feedSchema).optional(),
  /** ENS's registry, on the one chain that has it. */
  ens: addressSchema.optional(),
  multicall: addressSchema.optional(),
  batchPublisher: addressSchema.optional(),
  /** No block is final until this many follow it. Needed where no node serves the `finalized` tag. */
  finalityBlocks: z.int().positive().optional(),
  maxFeeGwei: z.number().positive().max(1e9).default(500),
  replaceAfterSeconds: z.int().positive().default(45),
  /** The largest transaction that its nodes take. Left out, it is a preset's or geth's. */
  maxTransactionBytes: z.int().min(16_384).optional(),
});

export type EvmChainConfig = z.output<typeof evmChainSchema>;
export type MarketConfig = z.output<typeof marketSchema>;
