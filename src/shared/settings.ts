import type { Address, Hex } from 'viem';
import { z } from 'zod';
import { addressSchema } from './address.ts';
import type { GasCost } from './batch.ts';
import { RANKINGS } from './comparison.ts';
import type { Config, Network } from './config.ts';
import { anyAddressSchema } from './families/addresses.ts';
import { marketSchema } from './families/evm.ts';
import { solanaAddressSchema } from './families/solana.ts';
import { tronAddressSchema } from './families/tron.ts';
import { KEY_FAMILIES, newKeySchema } from './keys.ts';
import { type SignerConfig, signerSchema } from './signer.ts';

/** `approvers` are names. */
type QuorumView = { required: number; approvers: string[] };

export type AccountSettings = {
  name: string;
  /** On EVM chains, or else the first that it has. */
  address: string;
  tron: string | null;
  solana: string | null;
  signer: SignerConfig['kind'];
  /** Its rules, a sentence each. */
  policy: string[];
  quorum: QuorumView | null;
  autoRefund: boolean;
};

/** `nodes` are hosts. */
export type ChainNodes = { name: string; id: number; nodes: string[] };

/** What Settings shows of every chain but TON's. */
export type ChainBasics = ChainNodes & {
  tokens: { token: string; address: string; decimals: number }[];
  gasToken: string;
  explorer: string | null;
};

/** A chain that a home can add as it is. `rails` are those of the home that serve it. */
export type ChainPreset = { name: string; id: number; tokens: string[]; rails: string[] };

/** config.json for a screen. A URL can hold a key, so only its host is given. */
export type SettingsView = Pick<Config, 'defaults' | 'fees' | 'repeats' | 'large' | 'timeZone'> & {
  network: Network;
  /** The home. */
  folder: string;
  accounts: AccountSettings[];
  chains: (ChainBasics & {
    maxFeeGwei: number;
    replaceAfterSeconds: number;
    finalityBlocks: number | null;
    feeds: { currency: string; address: string; heartbeatSeconds: number }[];
  })[];
  tonChains: ChainNodes[];
  tronChains: (ChainBasics & { maxFeeTrx: number })[];
  solanaChains: (ChainBasics & { maxPriorityFee: number })[];
  presets: ChainPreset[];
  routing: Config['routing'];
  /** Those that cross chains. `hosts` are their services'. */
  rails: { name: string; configured: boolean; hosts: string[]; allowUnverified: boolean }[];
  eco: (Omit<NonNullable<Config['rails']['eco']>, 'api'> & { service: string | null }) | null;
  tac: NonNullable<Config['rails']['tac']> | null;
};

export type ChainSettings = SettingsView['chains'][number];

/** Our own contracts on one chain. `gas` is what deploying the missing ones may cost. */
export type ChainContracts = {
  chain: string;
  contracts: {
    name: string;
    address: Address;
    codeHash: Hex;
    status: 'deployed' | 'sending' | 'missing';
  }[];
  gas: GasCost | null;
};

/** A file in the home's `backups` folder. */
export type BackupFile = { name: string; at: string; bytes: number };

/** Optional features of a node. */
export type NodeFeature = 'simulation' | 'proofs' | 'old-state' | 'finality' | 'logs';

export type NodeHealth = { host: string } & (
  | {
      block: number;
      finalBlock: number;
      milliseconds: number;
      behind: boolean;
      lacks: NodeFeature[];
    }
  | { trouble: string }
);

export type ChainHealth = {
  chain: string;
  /** In the order of config.json. */
  nodes: NodeHealth[];
  /** Whether our batch publisher is there, to save signatures. Null off EVM, or if no node could say. */
  publisher: boolean | null;
};

/** Eco's longest time to deliver, and to prove. Money that is not delivered is locked for both. */
export const MOST_WAIT_SECONDS = 30 * 86_400;

export const CHAIN_NAME = /^[a-z][a-z0-9-]{0,31}$/;
export const TOKEN_SYMBOL = /^[A-Za-z][A-Za-z0-9.]{0,15}$/;

const chain = z.string();
const url = z.url({ protocol: /^https?$/ });
const policy = z.record(z.string(), z.unknown()).nullable();
const explorer = z.string().nullable();
const finalityBlocks = z.int().positive().nullish();

/** A path inside a system folder that only an administrator can write to, with no `..`. */
const INSTALLED = /^(?!.*\.\.)(\/(usr|opt|lib|lib64|Library)\/|[A-Z]:\\Program Files( \(x86\))?\\)/;

/**
 * What a person may change from a screen. Values are validated by config.json's schema when saved.
 */
export const settingsChangeSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('defaults'), account: z.string(), fromChain: z.string() }),
  z.object({
    kind: z.literal('add-account'),
    name: newKeySchema.shape.name,
    /** Only a watched account may leave it out. */
    address: addressSchema.optional(),
    tron: tronAddressSchema.optional(),
    solana: solanaAddressSchema.optional(),
    signer: signerSchema
      .refine(
        ({ kind }) => ['watch', 'safe', 'aws-kms', 'pkcs11', 'fireblocks'].includes(kind),
        'expected watch, safe, aws-kms, pkcs11 or fireblocks',
      )
      // A page must not choose the code that runs beside the keys, or where credentials are sent.
      .refine(
        (signer) => !('module' in signer) || INSTALLED.test(signer.module),
        "a library outside the system's folders can be named only in config.json",
      )
      .refine((signer) => !('endpoint' in signer), 'an endpoint can be named only in config.json'),
  }),
  z.object({
    kind: z.literal('account-address'),
    account: z.string(),
    family: z.enum(KEY_FAMILIES),
    /** A watched account's address, the id of a key in AWS KMS, or the label of one in a token. */
    text: z.string().min(1).max(2_048),
  }),
  z.object({
    kind: z.literal('limits'),
    maxBps: z.number(),
    /** Left out, it stays as config.json has it. */
    minCap: z.string().optional(),
    warnBps: z.number(),
    repeatDays: z.number(),
    largeAbove: z.string().optional(),
    timeZone: z.string().nullish(),
  }),
  z.object({
    kind: z.literal('chain'),
    chain,
    explorer,
    maxFeeGwei: z.number(),
    replaceAfterSeconds: z.number(),
    finalityBlocks,
  }),
  z.object({ kind: z.literal('screening'), maxAgeDays: z.number(), autoUpdate: z.boolean() }),
  z.object({ kind: z.literal('ton-chain'), chain, explorer }),
  z.object({ kind: z.literal('tron-chain'), chain, explorer, maxFeeTrx: z.number() }),
  z.object({ kind: z.literal('solana-chain'), chain, explorer, maxPriorityFee: z.number() }),
  z.object({
    kind: z.literal('add-chain'),
    chain: chain.regex(CHAIN_NAME, 'use lower-case letters, digits and hyphens'),
    url,
    /** Left out, it is an EVM chain. Only those take `gasToken` and `finalityBlocks`. */
    family: z.enum(['evm', ...KEY_FAMILIES]).optional(),
    gasToken: z.string().min(1).max(16).optional(),
    finalityBlocks,
  }),
  z.object({ kind: z.literal('add-preset'), chain }),
  z.object({ kind: z.literal('auto-refund'), account: z.string(), on: z.boolean() }),
  /** Null is for none. `before` is what its editor read, so that it undoes nobody else's edit. */
  z.object({ kind: z.literal('policy'), account: z.string(), policy, before: policy }),
  z.object({ kind: z.literal('remove-account'), account: z.string() }),
  z.object({ kind: z.literal('remove-chain'), chain }),
  z.object({ kind: z.literal('remove-token'), chain, token: z.string() }),
  z.object({
    kind: z.literal('add-feed'),
    chain,
    currency: z.string().regex(TOKEN_SYMBOL, 'use letters and digits'),
    address: addressSchema,
    heartbeatSeconds: z.int().positive(),
  }),
  z.object({ kind: z.literal('remove-feed'), chain, currency: z.string() }),
  z.object({ kind: z.literal('add-node'), chain, url }),
  /** `host` must match the node at `index`, so that a stale screen cannot remove another node. */
  z.object({ kind: z.literal('remove-node'), chain, index: z.int().min(0), host: z.string() }),
  z.object({
    kind: z.literal('add-token'),
    chain,
    token: z.string().regex(TOKEN_SYMBOL, 'use letters, digits and points'),
    address: anyAddressSchema,
  }),
  z.object({
    kind: z.literal('add-market'),
    chain,
    id: z.string().regex(CHAIN_NAME, 'use lower-case letters, digits and hyphens'),
    market: marketSchema,
  }),
  z.object({ kind: z.literal('remove-market'), chain, id: z.string() }),
  z.object({
    kind: z.literal('routing'),
    rank: z.enum(RANKINGS),
    timeoutSeconds: z.number(),
    /** Left out, each stays as config.json has it. */
    costPerHour: z.string().optional(),
    withinSeconds: z.number().nullable().optional(),
  }),
  z.object({ kind: z.literal('trust-rail'), rail: z.string(), allowUnverified: z.boolean() }),
  z.object({
    kind: z.literal('eco'),
    rewardBps: z.number().nullable(),
    fillSeconds: z.number(),
    proofSeconds: z.number(),
  }),
]);
export type SettingsChange = z.output<typeof settingsChangeSchema>;
