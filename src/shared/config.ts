import { z } from 'zod';
import { addressSchema } from './address.ts';
import { type Group, must } from './collections.ts';
import { RANKINGS } from './comparison.ts';
import { RefusedError } from './errors.ts';
import { feesSchema } from './fees.ts';
import { type Parsed, schemaOf } from './parsed.ts';
import { policySchema } from './policy.ts';
import { acrossSchema } from './rails/across.ts';
import { ecoSchema } from './rails/eco.ts';
import { httpUrl } from './rails/fields.ts';
import { lifiSchema, oifSchema } from './rails/oif.ts';
import { relaySchema } from './rails/relay.ts';
import { trailsSchema } from './rails/trails.ts';
import { signerSchema } from './signer.ts';
import { NATIVE_TON, parseTonAddress, type TonAddress } from './ton-address.ts';

const NETWORKS = ['practice', 'testnet', 'mainnet'] as const;
export type Network = (typeof NETWORKS)[number];

export const LIVE_NETWORKS = ['testnet', 'mainnet'] as const;
export type LiveNetwork = (typeof LIVE_NETWORKS)[number];

const tonAddress = schemaOf((text): Parsed<TonAddress> => {
  const parsed = parseTonAddress(text);
  return 'error' in parsed ? parsed : { value: parsed.value.address };
});

const tokenFields = {
  decimals: z.int().min(0).max(36),
  /** Left out, it is a stablecoin, worth as much as any other. An `nft` is a collection. */
  kind: z.enum(['volatile', 'nft']).optional(),
};

const tokenSchema = z.strictObject({ address: addressSchema, ...tokenFields });

const MARKET_KINDS = ['uniswap-v3', 'aave-v3', 'erc4626', 'weth', 'contract'] as const;
export type MarketKind = (typeof MARKET_KINDS)[number];

/** Uniswap's SwapRouter, Aave's Pool, a vault, the wrapped native coin, or anything to call by name. */
const marketSchema = z.strictObject({ kind: z.enum(MARKET_KINDS), address: addressSchema });

/** What each node allows. Left out, it is learned from their refusals. */
const requestsPerSecond = z.int().positive().optional();

const chainSchema = z.strictObject({
  kind: z.literal('evm').optional(),
  id: z.int().positive(),
  rpc: z.array(httpUrl).min(1),
  requestsPerSecond,
  tokens: z.record(z.string(), tokenSchema),
  markets: z.record(z.string(), marketSchema).default({}),
  gasToken: z.string().default('ETH'),
  explorer: z.url({ protocol: /^https$/ }).optional(),
  /** A Chainlink-style feed of the gas token's price in dollars, by which rails are compared. */
  gasFeed: addressSchema.optional(),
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

const tonChainSchema = z.strictObject({
  kind: z.literal('ton'),
  /** The network's global id: -239 on mainnet, -3 on testnet. A v5r1 wallet's address depends on it. */
  id: z.int(),
  /** Toncenter's v2 JSON-RPC. */
  rpc: z.array(httpUrl).min(1),
  requestsPerSecond,
  /** Toncenter's v3 API, which can say whose transaction a hash is. */
  index: httpUrl.optional(),
  /** A jetton's master, an NFT collection, or TON itself. */
  tokens: z.record(
    z.string(),
    z.strictObject({ address: z.union([z.literal(NATIVE_TON), tonAddress]), ...tokenFields }),
  ),
  explorer: z.url({ protocol: /^https$/ }).optional(),
});

export const TON_WALLETS = ['v4', 'v5r1', 'highload-v3'] as const;
export type TonWalletKind = (typeof TON_WALLETS)[number];

const accountSchema = z.strictObject({
  /** On EVM chains. Only an account that is a TON wallet app has none. */
  address: addressSchema.optional(),
  policy: policySchema.optional(),
  /** It signs messages in place of approvals, wherever token and rail allow. */
  permits: z.boolean().optional(),
  /** Each pass refunds those of its own transfers that can be. */
  autoRefund: z.boolean().optional(),
  /** The same account's wallet on TON. */
  ton: z.strictObject({ address: tonAddress, wallet: z.enum(TON_WALLETS) }).optional(),
  signer: signerSchema,
});

const tacSchema = z.strictObject({
  /** The names of the two chains that it joins. */
  ton: z.string().default('ton'),
  chain: z.string().default('tac'),
  sequencers: z.array(httpUrl).min(1),
  /** TAC's Settings contract on each chain, which names all its others. */
  settings: z.strictObject({ ton: tonAddress, tac: addressSchema }),
  /** The most that one operation may pay in fees, in whole TON or whole TAC. */
  maxFeeTon: z.number().positive().max(1e6).default(2),
  maxFeeTac: z.number().positive().max(1e9).default(1_000),
});

const fileSchema = z.strictObject({
  network: z.enum(NETWORKS),
  chains: z
    .record(z.string(), z.discriminatedUnion('kind', [chainSchema, tonChainSchema]))
    .default({}),
  accounts: z.record(z.string(), accountSchema).default({}),
  defaults: z
    .strictObject({ account: z.string().optional(), fromChain: z.string().optional() })
    .default({}),
  fees: feesSchema.prefault({}),
  // Short of a month, so that a monthly payroll raises no alarm.
  repeats: z.strictObject({ days: z.int().min(0).max(3_650).default(25) }).prefault({}),
  routing: z
    .strictObject({
      rank: z.enum(RANKINGS).default('cost'),
      /** How long each rail has to give its quote, when several are compared. */
      timeoutSeconds: z.number().positive().max(120).default(5),
    })
    .prefault({}),
  rails: z
    .strictObject({
      eco: ecoSchema.optional(),
      across: acrossSchema.optional(),
      oif: oifSchema.optional(),
      lifi: lifiSchema.optional(),
      relay: relaySchema.optional(),
      trails: trailsSchema.optional(),
      tac: tacSchema.optional(),
    })
    .default({}),
});

/** The file lists all chains together. Little can be asked of both kinds alike, so here they are apart. */
const configSchema = fileSchema.transform(({ chains: all, ...rest }) => {
  const chains: Record<string, ChainConfig> = {};
  const tonChains: Record<string, TonChainConfig> = {};

  for (const [name, chain] of Object.entries(all)) {
    if (chain.kind === 'ton') tonChains[name] = chain;
    else chains[name] = chain;
  }
  return { ...rest, chains, tonChains };
});

export type TonChainConfig = z.output<typeof tonChainSchema>;
export type TacConfig = z.output<typeof tacSchema>;
export type Config = z.output<typeof configSchema>;
export type ConfigInput = z.input<typeof configSchema>;
export type ChainConfig = z.output<typeof chainSchema>;
export type MarketConfig = z.output<typeof marketSchema>;
export type AccountConfig = z.output<typeof accountSchema>;

export function parseConfig(value: unknown): Config {
  // It is read once, so compiling a parser for it would cost more than it saves.
  const parsed = configSchema.safeParse(value, { jitless: true });
  const errors = parsed.success
    ? contradictions(parsed.data)
    : parsed.error.issues.map(({ path, message }) => `${path.join('.') || 'top'}: ${message}`);

  if (!parsed.success || errors.length > 0) {
    throw new RefusedError(`config.json is not valid. ${errors.join('; ')}`);
  }
  return parsed.data;
}

/** Every chain, of either kind, by name. */
export function allChains({
  chains,
  tonChains,
}: Config): Record<string, ChainConfig | TonChainConfig> {
  return { ...chains, ...tonChains };
}

/** An account's addresses. The first is the one by which the journal knows its policy. */
export function addressesOf({
  address,
  ton,
}: Pick<AccountConfig, 'address' | 'ton'>): Group<string> {
  const [first, ...rest] = [address, ton?.address].filter((each) => each !== undefined);
  return [must(first), ...rest];
}

function contradictions(config: Config): string[] {
  const { network, accounts, defaults } = config;
  const chains = allChains(config);
  const errors: string[] = [];

  for (const [name, { address, ton, signer }] of Object.entries(accounts)) {
    if (signer.kind !== 'tonconnect' && !address)
      errors.push(`accounts.${name}.address: it is missing`);
    if (signer.kind === 'tonconnect' && (address || !ton || ton.wallet === 'highload-v3')) {
      errors.push(`accounts.${name}: a wallet app needs a v4 or v5r1 "ton", and has no "address"`);
    }
    if (signer.kind === 'practice' && network !== 'practice') {
      errors.push(`accounts.${name}.signer: practice keys are public, and refused on ${network}`);
    }
  }

  // An account is found by its address, so a second name for it could shed the first one's policy.
  const nameOfAddress = new Map<string, string>();
  for (const [name, { address, ton }] of Object.entries(accounts)) {
    for (const each of [address, ton?.address].filter((text) => text !== undefined)) {
      if (nameOfAddress.has(each))
        errors.push(`accounts.${name}: ${each} belongs to ${nameOfAddress.get(each)}`);
      nameOfAddress.set(each, name);
    }
  }

  const symbols = Object.values(chains).flatMap(({ tokens }) =>
    Object.keys(tokens).map((token) => token.toLowerCase()),
  );
  for (const [name, { address, policy }] of Object.entries(accounts)) {
    // A misspelt token would leave the one that was meant without its limit.
    for (const { token } of symbols.length > 0 ? (policy?.limits ?? []) : []) {
      if (!symbols.includes(token.toLowerCase()))
        errors.push(`accounts.${name}.policy.limits: no chain lists "${token}"`);
    }
    if (address && Object.values(policy?.approvals?.approvers ?? {}).includes(address)) {
      errors.push(`accounts.${name}.policy.approvals: the account cannot be its own approver`);
    }
  }

  const nameOfId = new Map<number, string>();
  for (const [name, { id }] of Object.entries(chains)) {
    if (nameOfId.has(id)) errors.push(`chains.${name}.id: ${id} belongs to ${nameOfId.get(id)}`);
    nameOfId.set(id, name);
  }

  if (defaults.account !== undefined && !Object.hasOwn(accounts, defaults.account)) {
    errors.push(`defaults.account: there is no account "${defaults.account}"`);
  }
  if (defaults.fromChain !== undefined && !Object.hasOwn(chains, defaults.fromChain)) {
    errors.push(`defaults.fromChain: there is no chain "${defaults.fromChain}"`);
  }
  return errors;
}
