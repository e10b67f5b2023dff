import { z } from 'zod';
import { type EvmChainConfig, evm, evmChainSchema } from './evm.ts';
import type { Family, FamilySpec } from './family.ts';
import { type TonChainConfig, ton, tonChainSchema } from './ton.ts';

export const FAMILIES: Record<Family, FamilySpec> = { evm, ton };

export const FAMILY_NAMES = Object.keys(FAMILIES) as Family[];

export type ChainConfigOn<F extends Family> = { evm: EvmChainConfig; ton: TonChainConfig }[F];

export type ChainConfig = ChainConfigOn<Family>;

/** A chain's `kind` in config.json is its family. */
export const chainSchema = z.discriminatedUnion('kind', [evmChainSchema, tonChainSchema]);

/** Fails to compile while a family's schema is missing above. @knipignore */
export type EveryFamilyHasSchema<F extends z.output<typeof chainSchema>['kind'] = Family> = F;
