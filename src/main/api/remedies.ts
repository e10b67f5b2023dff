import { z } from 'zod';
import { reasonSchema, remedyRequestSchema } from '../../shared/remedy.ts';
import { outcomeOf } from '../desk/support/remedy/outcome.ts';
import { previewRemedy, takeRemedy } from '../desk/support/remedy/remedy.ts';
import { online } from './procedure.ts';

export const remedies = {
  preview: online('investigate')
    .input(remedyRequestSchema)
    .handler(({ context, input }) => previewRemedy(context.desk, input)),

  /** `digest` is the preview's. */
  take: online('remedy')
    .input(remedyRequestSchema.extend({ digest: z.string(), reason: reasonSchema }))
    .handler(async ({ context: { desk, wake }, input }) => {
      const troubles = await takeRemedy(desk, input);
      wake();
      return { troubles };
    }),

  outcome: online('read')
    .input(z.object({ digest: z.string() }))
    .handler(({ context, input }) => outcomeOf(context.desk, input.digest)),
};
