import { z } from 'zod';
import type { Review } from './batch.ts';
import { RANKINGS, type RailQuote } from './comparison.ts';
import { splitSchema } from './parts.ts';
import type { Findings } from './problem.ts';
import { MOST_WITHIN_SECONDS } from './routing.ts';
import type { Simulation } from './transfer.ts';
import type { TransferView } from './views.ts';

const cell = z.string().trim().max(2_000).optional();

/** One transfer as a person types it. The cells are a payout file's columns, and are read alike. */
export const compositionSchema = z.object({
  cells: z.object({
    recipient: cell,
    amount: cell,
    token: cell,
    chain: cell,
    reference: cell,
    memo: cell,
    /** It may be `auto`, as it may not in a file. */
    from_chain: cell,
    from_token: cell,
    rail: cell,
    recipe: cell,
    /** As JSON. */
    actions: z.string().optional(),
    fallback: cell,
    comment: cell,
    item: cell,
    /** As JSON. */
    also: cell,
    call: z.string().optional(),
  }),
  account: z.string().optional(),
  /** With `input`, the amount is the most that leaves, and the recipient gets what it buys. */
  exact: z.enum(['output', 'input']).default('output'),
  rank: z.enum(RANKINGS).optional(),
  withinSeconds: z.int().positive().max(MOST_WITHIN_SECONDS).optional(),
  /** The draft that it is to join. An automatic origin leaves room for that draft's transfers. */
  beside: z.string().optional(),
  /** It applies whatever the amount. */
  split: splitSchema.optional(),
  /** It is a new payment, though it has no reference and repeats an earlier one. */
  again: z.boolean().default(false),
});
export type Composition = z.output<typeof compositionSchema>;

/** `quote` is null where an error came before any price. Nothing of a preview is stored. */
export type CompositionPreview = Findings & {
  /** Every rail that can carry it, best first. Empty if there is no choice. */
  rails: RailQuote[];
  /** The amounts that a split gives. The quote is for the whole, sent at once. */
  parts?: bigint[];
  quote:
    | (Pick<
        TransferView,
        | 'rail'
        | 'from'
        | 'recipient'
        | 'chain'
        | 'token'
        | 'decimals'
        | 'amount'
        | 'actions'
        | 'riders'
        | 'toll'
      > & {
        simulation: Simulation;
        review: Review;
      })
    | null;
};
