import { z } from 'zod';
import {
  deliveryProofSchema,
  polymerProofSchema,
  transactionProofSchema,
  wholeNumber,
} from './proofs.ts';
import { STATUSES, type StageName } from './transfer-state.ts';

const text = z.string();
const time = z.iso.datetime();

const asset = {
  chain: text,
  chainId: z.int(),
  token: text,
  address: text,
  decimals: z.int().min(0).max(255),
  amount: wholeNumber,
};
const finding = { code: text, summary: text, next: text, earliest: time.nullable() };

/** Version 2 added `proofs.receipts`. Version 3 added `shows`, and proofs on Tron, Solana and TON. */
export const CASE_VERSIONS = [1, 2, 3] as const;

/** One for each transaction of the timeline. `lacking` says why it has no `proof`. */
const receiptSchema = z.strictObject({
  chain: text,
  chainId: z.int(),
  tx: text,
  proof: transactionProofSchema.nullable(),
  lacking: text.nullable(),
  /** The payments that the proof showed exactly. The file fails if its terms no longer fit one. */
  shows: z.array(z.enum(['funding', 'delivery', 'refund'])).optional(),
});
export type CaseReceipt = z.output<typeof receiptSchema>;

/**
 * Any change here, or to the HTML page, needs a new version, since saved files must still verify.
 */
export const caseSchema = z.strictObject({
  format: z.literal('waybill-case'),
  version: z.literal(CASE_VERSIONS),
  madeAt: time,
  network: text,
  transfer: z.strictObject({
    id: text,
    reference: text.nullable(),
    memo: text.nullable(),
    rail: text,
    orderId: text.nullable(),
    status: z.enum(STATUSES),
    account: text,
    recipient: text,
    from: z.strictObject(asset),
    to: z.strictObject(asset),
  }),
  diagnosis: z.strictObject({
    ...finding,
    where: text,
    also: z.array(z.strictObject(finding)),
    evidence: z.array(text),
    reply: text,
  }),
  timeline: z.array(
    z.strictObject({
      name: z.custom<StageName>((name) => typeof name === 'string'),
      at: time,
      chain: text.nullable(),
      block: z.int().nullable(),
      tx: text.nullable(),
      reason: text.nullable(),
    }),
  ),
  notes: z.array(z.strictObject({ at: time, text })),
  proofs: z.strictObject({
    delivery: deliveryProofSchema.nullable(),
    /** Why there is no `delivery`. */
    lacking: text.nullable(),
    polymer: polymerProofSchema.nullable(),
    receipts: z.array(receiptSchema).optional(),
  }),
});
export type CaseContent = z.output<typeof caseSchema>;

/** Anybody can recompute a `digest`, so it detects only damage and careless edits. */
export const caseFileSchema = caseSchema.extend({ digest: text });
export type CaseFile = z.output<typeof caseFileSchema>;

/** `name` has no extension. The page holds the JSON too. */
export type CaseFiles = { name: string; html: string; json: string; remarks: string[] };
