import { z } from 'zod';
import { addressSchema } from './address.ts';
import { type Group, must, own } from './collections.ts';
import { RefusedError } from './errors.ts';
import type { EvmChainConfig } from './families/evm.ts';
import type { Family } from './families/family.ts';
import { isEuroSymbol } from './families/fields.ts';
import {
  type ChainConfig,
  type ChainConfigOn,
  chainSchema,
  FAMILY_NAMES,
} from './families/registry.ts';
import { solanaAccountSchema } from './families/solana.ts';
import { tonAccountSchema } from './families/ton.ts';
import { tronAccountSchema } from './families/tron.ts';
import { feesSchema } from './fees.ts';
import { largeSchema } from './parts.ts';
import { policySchema } from './policy.ts';
import type { RailSettings, RailSettingsInput } from './rails.ts';
import { routingSchema } from './routing.ts';
import { screeningSchema } from './screening/lists.ts';
import { signerSchema } from './signer.ts';
import { timeZoneSchema } from './time-zone.ts';

const NETWORKS = ['practice', 'testnet', 'mainnet'] as const;
export type Network = (typeof NETWORKS)[number];

export const LIVE_NETWORKS = ['testnet', 'mainnet'] as const;
export type LiveNetwork = (typeof LIVE_NETWORKS)[number];

const accountSchema = z.strictObject({
  /** On EVM chains. Only a TON wallet app, or an account that is watched elsewhere, has none. */
  address: addressSchema.optional(),
  policy: policySchema.optional(),
  /** It signs messages in place of approvals, wherever token and rail allow. */
  permits: z.boolean().optional(),
  /** Each pass refunds the account's transfers that are refundable. */
  autoRefund: z.boolean().optional(),
  /** The same account on the other families of chains. */
  ton: tonAccountSchema.optional(),
  tron: tronAccountSchema.optional(),
  solana: solanaAccountSchema.optional(),
  signer: signerSchema,
});

/** All of config.json but `rails`. */
const configSchema = z.strictObject({
  network: z.enum(NETWORKS),
  chains: z
    .record(z.string(), chainSchema)
    .transform(sortByFamily)
    .transform(markEuros)
    .default({}),
  accounts: z.record(z.string(), accountSchema).default({}),
  defaults: z
    .strictObject({ account: z.string().optional(), fromChain: z.string().optional() })
    .default({}),
  fees: feesSchema.prefault({}),
  // Less than a month, so that a monthly payroll raises no warning.
  repeats: z.strictObject({ days: z.int().min(0).max(3_650).default(25) }).prefault({}),
  routing: routingSchema,
  large: largeSchema,
  screening: screeningSchema,
  /** Where a `pay_date` begins. Left out, it is the zone of the machine that plans the row. */
  timeZone: timeZoneSchema.optional(),
});

export type Config = z.output<typeof configSchema> & { rails: RailSettings };
export type ConfigInput = z.input<typeof configSchema> & { rails?: RailSettingsInput };
export type AccountConfig = z.output<typeof accountSchema>;

/** `railsSchema` comes from the rails' definitions, which this layer cannot import. */
export function parseConfigWith(railsSchema: z.ZodType<RailSettings>, value: unknown): Config {
  // It is read once, so compiling a parser for it would cost more than it saves.
  const parsed = configSchema.extend({ rails: railsSchema }).safeParse(value, { jitless: true });
  const errors = parsed.success
    ? contradictions(parsed.data)
    : parsed.error.issues.map(({ path, message }) => `${path.join('.') || 'top'}: ${message}`);

  if (!parsed.success || errors.length > 0) {
    throw new RefusedError(`config.json is not valid. ${errors.join('; ')}`);
  }
  return parsed.data;
}

/** The chains of one family, by name. */
export function chainsOf<F extends Family>(
  { chains }: Pick<Config, 'chains'>,
  family: F,
): Record<string, ChainConfigOn<F>> {
  const entries = Object.entries(chains).filter(([, { kind }]) => kind === family);
  return Object.fromEntries(entries) as Record<string, ChainConfigOn<F>>;
}

/** Chains are listed in the order of the families, and then of config.json. */
function sortByFamily(chains: Record<string, ChainConfig>): Record<string, ChainConfig> {
  const rank = ({ kind }: ChainConfig): number => FAMILY_NAMES.indexOf(kind);
  return Object.fromEntries(Object.entries(chains).sort(([, a], [, b]) => rank(a) - rank(b)));
}

/** A euro token that is listed with no `kind` would otherwise count as a dollar. */
function markEuros(chains: Record<string, ChainConfig>): Record<string, ChainConfig> {
  for (const { tokens } of Object.values(chains)) {
    for (const [symbol, listing] of Object.entries<{ kind?: string }>(tokens))
      if (isEuroSymbol(symbol)) listing.kind ??= 'euro';
  }
  return chains;
}

/** Undefined for a chain of another family too. */
export function evmChain({ chains }: Config, name: string): EvmChainConfig | undefined {
  const chain = own(chains, name);
  return chain?.kind === 'evm' ? chain : undefined;
}

export function requireChain({ chains }: Pick<Config, 'chains'>, name: string): ChainConfig {
  const chain = own(chains, name);
  if (!chain) throw new RefusedError(`The configuration no longer has the chain ${name}.`);
  return chain;
}

/** An account, whether parsed or as config.json has it. */
type Addressed = { address?: string } & { [F in Exclude<Family, 'evm'>]?: { address: string } };

export function addressOn(account: Addressed, family: Family): string | undefined {
  return family === 'evm' ? account.address : account[family]?.address;
}

/** An account's addresses. The journal keys its policy by the first. */
export function addressesOf(account: Addressed): Group<string> {
  const [first, ...rest] = anyAddressesOf(account);
  return [must(first), ...rest];
}

function anyAddressesOf(account: Addressed): string[] {
  return FAMILY_NAMES.flatMap((family) => addressOn(account, family) ?? []);
}

function contradictions(config: Config): string[] {
  const { network, chains, accounts, defaults } = config;
  const errors: string[] = [];

  for (const [name, account] of Object.entries(accounts)) {
    const { address, ton, signer } = account;
    const isWatchedElsewhere = signer.kind === 'watch' && anyAddressesOf(account).length > 0;
    if (signer.kind !== 'tonconnect' && !isWatchedElsewhere && !address)
      errors.push(`accounts.${name}.address: it is missing`);
    if (signer.kind === 'tonconnect' && (address || !ton || ton.wallet === 'highload-v3')) {
      errors.push(`accounts.${name}: a wallet app needs a v4 or v5r1 "ton", and has no "address"`);
    }
    if (signer.kind === 'practice' && network !== 'practice') {
      errors.push(`accounts.${name}.signer: practice keys are public, and refused on ${network}`);
    }
  }

  // An account is found by its address, so a second name for it could bypass the first one's
  // policy.
  const nameOfAddress = new Map<string, string>();
  for (const [name, account] of Object.entries(accounts)) {
    for (const each of anyAddressesOf(account)) {
      if (nameOfAddress.has(each))
        errors.push(`accounts.${name}: ${each} belongs to ${nameOfAddress.get(each)}`);
      nameOfAddress.set(each, name);
    }
  }

  const symbols = Object.values(chains).flatMap(({ tokens, gasToken }) =>
    [...Object.keys(tokens), gasToken].map((token) => token.toLowerCase()),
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
