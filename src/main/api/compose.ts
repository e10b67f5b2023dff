import { z } from 'zod';
import { compositionSchema } from '../../shared/compose.ts';
import { addComposition } from '../desk/payouts/plan/compose.ts';
import { compareComposition, previewComposition } from '../desk/payouts/plan/preview.ts';
import { viewBatch } from '../desk/views/views.ts';
import { waitingBatches } from '../journal/queries/batches.ts';
import { offline, online } from './procedure.ts';

const target = z.union([
  z.strictObject({ batch: z.string() }),
  z.strictObject({ name: z.string().trim().max(200).optional() }),
]);

export const compose = {
  preview: online('plan')
    .input(compositionSchema)
    .handler(({ context, input }) => previewComposition(context.desk, input)),

  compare: online('plan')
    .input(compositionSchema)
    .handler(({ context, input }) => compareComposition(context.desk, input)),

  /** Into the composed draft `batch`, or else a new one. */
  add: online('plan')
    .input(compositionSchema.extend({ into: target.default({}) }))
    .handler(({ context, input }) => addComposition(context.desk, input, input.into)),

  /** The composed drafts, oldest first. */
  drafts: offline('read').handler(async ({ context }) => {
    const { db } = context.desk.journal;
    const drafts = (await waitingBatches(db)).filter(
      ({ source, approval }) => source === 'composed' && approval === 'draft',
    );
    return Promise.all(drafts.map((batch) => viewBatch(db, batch)));
  }),
};
