import { z } from 'zod';
import { addressSchema } from '../../../shared/address.ts';
import { basisPoints, httpUrl } from '../../../shared/config-fields.ts';
import { type RailDefinition, serviceFields } from '../kit/definition.ts';
import { PRESETS } from './presets.ts';

const acrossSchema = z.strictObject({
  ...serviceFields,
  api: httpUrl.optional(),
  /** Which API quotes new transfers. Left out, it is the deprecated one at `api`. */
  apiVersion: z.enum(['legacy', 'v1']).optional(),
  v1Api: httpUrl.optional(),
  /** The contracts that a deposit must name, by chain. */
  contracts: z
    .record(
      z.string(),
      z.strictObject({
        spokePool: addressSchema,
        handler: addressSchema,
        /** The PrefundedAdapter, which the v1 API's deposits pay. */
        adapter: addressSchema.optional(),
      }),
    )
    .default({}),
  /** `minOutput` may pay a little more than the amount, and mostly spares the handler's gas. */
  tradeType: z.enum(['exactOutput', 'minOutput']).default('exactOutput'),
  integratorId: z
    .string()
    .regex(/^0x[0-9a-f]{4}$/, 'expected two bytes of lower-case hex, such as 0x00ab')
    .optional(),
  rewardBps: basisPoints.optional(),
  /** How long relayers get for a deposit that the desk builds. */
  fillSeconds: z.int().min(900).default(7_200),
  /** A refund is due this long after the deadline. It waits for a bundle, and for its challenge. */
  refundSeconds: z.int().min(600).default(21_600),
});

export type AcrossConfig = z.output<typeof acrossSchema>;

export const acrossDefinition = {
  name: 'across',
  display: { title: 'Across', returning: { text: 'It is due', countdown: true } },
  settings: acrossSchema,
  serviceSetting: 'api',
  trustedSettings: ['apiVersion', 'v1Api'],
  secrets: { WAYBILL_ACROSS_API_KEY: 'Across API key' },
  presets: PRESETS,
} as const satisfies RailDefinition<typeof acrossSchema>;
