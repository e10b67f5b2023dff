import { z } from 'zod';
import { addressSchema } from '../../../shared/address.ts';
import { httpUrl } from '../../../shared/config-fields.ts';
import { type RailDefinition, serviceFields } from '../kit/definition.ts';
import { PRESETS } from './presets.ts';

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

const trailsSchema = z.strictObject({
  ...serviceFields,
  api: httpUrl,
  contracts: z.record(z.string(), contractsSchema).default({}),
});

export type TrailsContracts = z.output<typeof contractsSchema>;

export const trailsDefinition = {
  name: 'trails',
  display: { title: 'Trails' },
  settings: trailsSchema,
  serviceSetting: 'api',
  trustedSettings: [],
  secrets: { WAYBILL_TRAILS_API_KEY: 'Trails API key' },
  presets: PRESETS,
} as const satisfies RailDefinition<typeof trailsSchema>;
