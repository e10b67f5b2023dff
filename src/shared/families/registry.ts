import { z } from 'zod';
import { type EvmChainConfig, evm, evmChainSchema } from './evm.ts';
import type { Family, FamilySpec, Per } from './family.ts';
import { type SolanaChainConfig, solana, solanaChainSchema } from './solana.ts';
import { type TonChainConfig, ton, tonChainSchema } from './ton.ts';
import { type TronChainConfig, tron, tronChainSchema } from './tron.ts';

export const FAMILIES: Record<Family, FamilySpec> = { evm, ton, tron, solana };

export const FAMILY_NAMES = Object.keys(FAMILIES) as Family[];

export type ChainConfigOn<F extends Family> = Per<
  F,
  { evm: EvmChainConfig; ton: TonChainConfig; tron: TronChainConfig; solana: SolanaChainConfig }
>;

export type ChainConfig = ChainConfigOn<Family>;

const { evm: first, ...others } = {
  evm: evmChainSchema,
  ton: tonChainSchema,
  tron: tronChainSchema,
  solana: solanaChainSchema,
} satisfies Record<Family, z.ZodType>;

/** A chain's `kind` in config.json is its family. */
export const chainSchema = z.discriminatedUnion('kind', [first, ...Object.values(others)]);
