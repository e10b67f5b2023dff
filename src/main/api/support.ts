import { z } from 'zod';
import { must } from '../../shared/collections.ts';
import { inquirySchema } from '../../shared/investigation.ts';
import { diagnose } from '../desk/support/diagnose/diagnose.ts';
import { investigate } from '../desk/support/investigate/investigate.ts';
import { requireTransfer } from '../journal/queries/transfers.ts';
import { online } from './procedure.ts';

export const support = {
  /** What it finds that the journal lacks is added to it. */
  investigate: online('investigate')
    .input(inquirySchema)
    .handler(({ context, input }) => investigate(context.desk, input)),

  diagnose: online('read')
    .input(z.object({ id: z.string() }))
    .handler(async ({ context: { desk }, input }) => {
      const { id } = await requireTransfer(desk.journal.db, input.id);
      return must((await diagnose(desk, [id]))[0]);
    }),

  diagnoseMany: online('read')
    .input(z.object({ ids: z.array(z.string()).max(1_000) }))
    .handler(({ context, input }) => diagnose(context.desk, input.ids)),
};
