// A request for approval, as it travels between desks in a file.
import { type Hex, isHex, type TypedDataDefinition } from 'viem';
import { z } from 'zod';
import { RefusedError } from './errors.ts';

const hex = (digits: number): z.ZodType<Hex> =>
  z.custom<Hex>(
    (text) => isHex(text) && text.length === 2 + digits,
    `expected ${digits} hex digits`,
  );

const messageSchema = z.strictObject({
  network: z.string(),
  batch: z.string(),
  authors: z.array(z.string()),
  /** The plan's digest, which covers what the descriptions cannot, such as each byte of a call. */
  plan: hex(64),
  totals: z.array(z.string()),
  transfers: z.array(z.string()),
});

const requestSchema = z.strictObject({
  format: z.literal('waybill-approval/1'),
  message: messageSchema,
  signatures: z.array(hex(130)),
});

/**
 * Everything shown to an approver is signed, so a file that was edited in transit approves nothing.
 */
export type ApprovalMessage = z.output<typeof messageSchema>;
export type ApprovalRequest = z.output<typeof requestSchema>;

/** `given` and `wanted` are approvers' names: those whose approval counts, and those who may yet give one. */
export type ApprovalTally = { batch: string; required: number; given: string[]; wanted: string[] };

/** `by` is a name, as in the audit trail. */
export type Rejection = { by: string; at: string; reason: string };

export type Submission =
  { state: 'waiting'; by: string; at: string } | ({ state: 'rejected' } & Rejection);

export function parseRequest(text: string): ApprovalRequest {
  try {
    return requestSchema.parse(JSON.parse(text));
  } catch {
    throw new RefusedError(
      "That is not a request for approval. Ask the batch's author for one (waybill approvals request).",
    );
  }
}

export function typedDataOf(message: ApprovalMessage): TypedDataDefinition {
  const Approval = [
    { name: 'network', type: 'string' },
    { name: 'batch', type: 'string' },
    { name: 'authors', type: 'string[]' },
    { name: 'plan', type: 'bytes32' },
    { name: 'totals', type: 'string[]' },
    { name: 'transfers', type: 'string[]' },
  ];
  return {
    domain: { name: 'Waybill', version: '1' },
    types: { Approval },
    primaryType: 'Approval',
    message,
  };
}
