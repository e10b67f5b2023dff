import { z } from 'zod';
import { addressSchema } from '../address.ts';
import { httpUrl, serviceFields } from './fields.ts';

/** The input pair serves transfers that leave the chain, and the output pair those that reach it. */
const contractsSchema = z.strictObject({
  inputSettler: addressSchema,
  inputOracle: addressSchema,
  outputSettler: addressSchema,
  outputOracle: addressSchema,
});

/** What every rail on the Open Intents Framework's contracts has. */
const settlerFields = {
  ...serviceFields,
  /** The contracts that an order must name, by chain. */
  contracts: z.record(z.string(), contractsSchema).default({}),
  /** An order that could not be refunded within this time is refused. */
  refundWithinSeconds: z.int().min(600).default(604_800),
};

export const oifSchema = z.strictObject({
  ...settlerFields,
  api: httpUrl,
  /** The framework's reference solver differs from its specification in paths, names and signatures. */
  dialect: z.enum(['specification', 'reference']).default('specification'),
});

export const lifiSchema = z.strictObject({
  ...settlerFields,
  api: httpUrl.default('https://order.li.fi'),
});

export type SettlerConfig = z.output<typeof lifiSchema>;
