import { z } from 'zod';
import { addressSchema } from '../../../shared/address.ts';
import { httpUrl } from '../../../shared/config-fields.ts';
import { type RailDefinition, serviceFields } from '../kit/definition.ts';

/** The input pair serves transfers that leave the chain, and the output pair those that reach it. */
const contractsSchema = z.strictObject({
  inputSettler: addressSchema,
  inputOracle: addressSchema,
  outputSettler: addressSchema,
  outputOracle: addressSchema,
});

/** What every rail on the Open Intents Framework's contracts has. */
export const settlerFields = {
  ...serviceFields,
  /** The contracts that an order must name, by chain. */
  contracts: z.record(z.string(), contractsSchema).default({}),
  /** An order that could not be refunded within this time is refused. */
  refundWithinSeconds: z.int().min(600).default(604_800),
};

const oifSchema = z.strictObject({
  ...settlerFields,
  api: httpUrl,
  /** The framework's reference solver differs from its specification in paths, names and signatures. */
  dialect: z.enum(['specification', 'reference']).default('specification'),
});

export type SettlerConfig = z.output<z.ZodObject<typeof settlerFields>> & { api: string };

export const oifDefinition = {
  name: 'oif',
  display: { title: 'OIF' },
  settings: oifSchema,
  serviceSetting: 'api',
  trustedSettings: [],
  secrets: { WAYBILL_OIF_API_KEY: 'OIF solver token' },
  presets: { mainnet: null, testnet: null },
} as const satisfies RailDefinition<typeof oifSchema>;
