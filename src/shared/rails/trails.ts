import { z } from 'zod';
import { addressSchema } from '../address.ts';
import { httpUrl, serviceFields } from './fields.ts';

const contractsSchema = z.strictObject({
  /** Sequence's wallet factory and first-stage module, from which an intent's address follows. */
  factory: addressSchema,
  mainModule: addressSchema,
  /** Sequence's guest module, which deploys an intent's address as it recovers from it. */
  guest: addressSchema,
  /** TrailsUtils, which is the HydrateProxy. */
  utils: addressSchema,
  /** TimedRefundSapient. Without it, review lists an intent's timed refund as unchecked. */
  timedRefund: addressSchema.optional(),
});

export const trailsSchema = z.strictObject({
  ...serviceFields,
  api: httpUrl,
  contracts: z.record(z.string(), contractsSchema).default({}),
});

export type TrailsContracts = z.output<typeof contractsSchema>;
