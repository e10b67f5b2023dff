import { z } from 'zod';
import { RANKINGS } from '../../shared/comparison.ts';
import type { Findings } from '../../shared/problem.ts';
import { readingSchema } from '../../shared/reading.ts';
import { pin, pinnedSchema } from './pinned-problems.ts';

export const draftSchema = z.object({
  name: z.string(),
  text: z.string(),
  // `again` is left out: that choice is made for one plan, and must not outlive it.
  options: readingSchema.extend({
    account: z.string().optional(),
    from: z.string().optional(),
    rail: z.string().optional(),
    rank: z.enum(RANKINGS).optional(),
    withinSeconds: z.int().optional(),
    rewardBps: z.int().optional(),
    editOf: z.string().optional(),
  }),
  /** What the last simulation found, which a check of the file alone cannot see. */
  pinned: z.array(pinnedSchema),
});

/** A payout file that is being edited, and has no batch yet. */
export type Draft = z.output<typeof draftSchema>;

export function draftOfText(text: string): Draft {
  return { name: 'Pasted rows', text, options: {}, pinned: [] };
}

export function withFindings(draft: Draft, findings: Findings): Draft {
  return { ...draft, pinned: pin(findings.errors, draft.text) };
}
