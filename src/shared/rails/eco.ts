import { z } from 'zod';
import { addressSchema } from '../address.ts';
import { polymerTrustSchema } from '../proofs.ts';
import { basisPoints, httpUrl, serviceFields } from './fields.ts';

/** Eco's solver fills no intent that can be refunded sooner than this after its route's deadline. */
export const LEAST_PROOF_SECONDS = 604_800;

/** The longest time to deliver, and to prove. Money that is not delivered is locked for both. */
export const MOST_WAIT_SECONDS = 30 * 86_400;

const contractsSchema = z.strictObject({
  portal: addressSchema,
  prover: addressSchema,
  /**
   * The Portals that `portal` replaced. Their intents are found and refunded, but no new one is
   * made.
   */
  earlierPortals: z.array(addressSchema).optional(),
});

export const ecoSchema = z.strictObject({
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
