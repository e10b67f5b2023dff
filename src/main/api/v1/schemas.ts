// What /v1 takes and gives. An answer's schema names its main fields, and lets the others through.

import { z } from 'zod';
import { ratesSchema } from '../../../shared/invoice.ts';
import { COLUMNS, MOST_ROWS } from '../../../shared/reading.ts';
import { STATUSES } from '../../../shared/transfer-state.ts';

const units = z.string().describe('Base units');

const amount = z
  .string()
  .regex(/^\d+(\.\d+)?$/, 'give whole tokens with a point and no separators, such as "1250.50"');

const NESTED = ['actions', 'also', 'call'];

/** The payout file's reader judges the values, so that each problem is reported at its row. */
const row = z.looseObject({
  ...Object.fromEntries(
    COLUMNS.map((column) => [
      column,
      (NESTED.includes(column) ? z.unknown() : z.union([z.string(), z.number()])).nullish(),
    ]),
  ),
  amount: amount.describe('Whole tokens, such as "1250.50"').optional(),
  invoice_amount: amount.describe('In place of `amount`, in `invoice_currency`').optional(),
});

export const batchRequest = z.strictObject({
  transfers: z.array(row).min(1).max(MOST_ROWS),
  publish: z.boolean().optional().describe('Send it once policy and approvals allow'),
  name: z.string().trim().min(1).max(200).optional().describe('Shown on the screens'),
  account: z.string().optional().describe("The paying account, if not the home's default"),
  rates: ratesSchema.optional().describe('Dollars for one unit of each currency: {"EUR": "1.085"}'),
  total: z.string().max(2_000).optional().describe('Publish only if the recipients get this sum'),
});
export type BatchRequest = z.output<typeof batchRequest>;

export const transfer = z.looseObject({
  id: z.string(),
  batch: z.string(),
  reference: z.string().nullable(),
  status: z.enum(STATUSES),
  final: z.boolean().describe('The outcome is in a final block'),
  summary: z.string(),
  rail: z.string(),
  account: z.string(),
  recipient: z.string(),
  chain: z.string(),
  token: z.string(),
  decimals: z.int(),
  amount: units,
  originTx: z.string().nullable(),
  createdAt: z.string(),
});

const problem = z.looseObject({
  line: z.int().nullable().describe('The place in `transfers`, from 1'),
  column: z.string().nullable(),
  code: z.string(),
  message: z.string(),
});

export const plan = z.looseObject({
  batch: z.string().nullable(),
  approval: z.enum(['draft', 'submitted', 'rejected', 'approved', 'paused']).nullable(),
  transfers: z.array(transfer),
  errors: z.array(problem),
  warnings: z.array(problem),
  review: z.looseObject({}).nullable(),
  figures: z.looseObject({}).nullable(),
});
export type PlanAnswer = z.output<typeof plan>;
