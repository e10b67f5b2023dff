import { z } from 'zod';
import { addressSchema } from '../../../shared/address.ts';
import { basisPoints, httpUrl } from '../../../shared/config-fields.ts';
import { anyAddressSchema } from '../../../shared/families/addresses.ts';
import { polymerTrustSchema } from '../../../shared/proofs.ts';
import { type RailDefinition, serviceFields } from '../kit/definition.ts';
import { PRESETS } from './presets.ts';

/** Eco's solver fills no intent that can be refunded sooner than this after its route's deadline. */
export const LEAST_PROOF_SECONDS = 604_800;

const contractsSchema = z.strictObject({
  portal: anyAddressSchema,
  prover: anyAddressSchema,
  /** By destination, where an intent to that chain is proven by another prover than `prover`. */
  provers: z.record(z.string(), anyAddressSchema).optional(),
  /**
   * The Portals that `portal` replaced. Their intents are found and refunded, but no new one is
   * made.
   */
  earlierPortals: z.array(anyAddressSchema).optional(),
  /** Eco's id for the chain, where that is not its `id`: 1399811149 for Solana's mainnet. */
  chainId: z.int().positive().optional(),
});

const ecoSchema = z.strictObject({
  ...serviceFields,
  api: httpUrl.optional(),
  /** The contracts that a quote must name, by chain. */
  contracts: z.record(z.string(), contractsSchema).default({}),
  rewardBps: basisPoints.optional(),
  fillSeconds: z.int().min(1_800).default(9_000),
  // Earlier files may hold a smaller value. It is accepted, and raised when an intent is built.
  proofSeconds: z.int().min(3_600).default(LEAST_PROOF_SECONDS),
  polymer: polymerTrustSchema
    .extend({
      api: httpUrl,
      signer: addressSchema,
      // Polymer has renamed these, and its own pages disagree about them.
      requestMethod: z.string().default('proof_request'),
      queryMethod: z.string().default('proof_query'),
    })
    .optional(),
});

export type EcoConfig = z.output<typeof ecoSchema>;

export const ecoDefinition = {
  name: 'eco',
  display: {
    title: 'Eco',
    findings: {
      prover_missing: { label: 'Its prover does not exist', tone: 'bad' },
      wrong_chain_proof: { label: 'A proof for the wrong chain', tone: 'warn' },
    },
  },
  settings: ecoSchema,
  serviceSetting: 'api',
  trustedSettings: [],
  secrets: { WAYBILL_ECO_API_KEY: 'Eco API key', WAYBILL_POLYMER_API_KEY: 'Polymer API key' },
  presets: PRESETS,
} as const satisfies RailDefinition<typeof ecoSchema>;
