import { z } from 'zod';
import { addressSchema } from '../../../shared/address.ts';
import { basisPoints, httpUrl } from '../../../shared/config-fields.ts';
import { anyAddressSchema } from '../../../shared/families/addresses.ts';
import { type RailDefinition, serviceFields } from '../kit/definition.ts';
import { PRESETS } from './presets.ts';

const contractsSchema = z.strictObject({
  /** What Relay's orders call the chain, where config.json calls it something else. */
  name: z.string().min(1).optional(),
  /** Relay's id for the chain, where that is not its `id` in config.json. */
  chainId: z.int().positive().optional(),
  /** On Solana it is the program. */
  depository: anyAddressSchema,
  /** Needed for actions that run on the chain, and for messages that are signed on it. */
  router: addressSchema.optional(),
  /** Needed for those messages. */
  approvalProxy: addressSchema.optional(),
});

const relaySchema = z.strictObject({
  ...serviceFields,
  api: httpUrl,
  /** Who must have signed every order. */
  solver: addressSchema,
  /** The contracts that a quote must name, by chain. */
  contracts: z.record(z.string(), contractsSchema).default({}),
  slippageBps: basisPoints.default(0),
  /** How long after its quote an order is refunded rather than filled. */
  fillSeconds: z.int().min(900).max(86_400).default(1_800),
  /** The rate limit of each endpoint except the one for quotes. */
  requestsPerMinute: z.int().min(1).default(200),
});

export type RelayConfig = z.output<typeof relaySchema>;

export const relayDefinition = {
  name: 'relay',
  display: { title: 'Relay' },
  settings: relaySchema,
  serviceSetting: 'api',
  trustedSettings: ['solver'],
  secrets: { WAYBILL_RELAY_API_KEY: 'Relay API key' },
  presets: PRESETS,
} as const satisfies RailDefinition<typeof relaySchema>;
