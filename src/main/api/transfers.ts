import { z } from 'zod';
import { unique } from '../../shared/collections.ts';
import { reasonSchema } from '../../shared/remedy.ts';
import { RECLAIM_STATES } from '../../shared/transfer-state.ts';
import { replanBatch } from '../desk/payouts/plan/replan.ts';
import { discardTransfer } from '../desk/payouts/publish/stop.ts';
import { planResends } from '../desk/payouts/resend/many.ts';
import { planResend } from '../desk/payouts/resend/resend.ts';
import { previewRefunds, sendRefunds } from '../desk/support/refund/refund.ts';
import { dismissNeed } from '../desk/views/overview/needs.ts';
import { viewTransfers } from '../desk/views/views.ts';
import { restoreMark } from '../journal/backups/restores.ts';
import { tallyReclaims } from '../journal/queries/figures.ts';
import { logPosition, subjectsAfter } from '../journal/queries/log.ts';
import { notesOn } from '../journal/queries/notes.ts';
import { markedSince } from '../journal/queries/stale-marks.ts';
import { requireTransfer } from '../journal/queries/transfers.ts';
import { offline, online } from './procedure.ts';
import { named, transferReads } from './transfer-reads.ts';

const rail = z.string().optional();
const several = z.object({ ids: z.array(z.string()) });
/** `account` pays the gas. */
const refunding = several.extend({ account: z.string().optional() });

export const transfers = {
  ...transferReads,

  byIds: offline('read')
    .input(several)
    .handler(({ context, input }) => viewTransfers(context.desk.journal.db, input.ids)),

  /** What has changed since the journal was at `after`, and where to go on from. Other ids may be among them. */
  changed: offline('read')
    .input(z.object({ after: z.int().min(0).optional() }))
    .handler(async ({ context, input: { after } }) => {
      const { db } = context.desk.journal;
      const position = await logPosition(db);
      const ids =
        after === undefined
          ? []
          : unique([...(await subjectsAfter(db, after)), ...(await markedSince(db, after))]);
      return { position, ids, restore: await restoreMark(db) };
    }),

  /**
   * Returns a draft batch, which is paid once it is approved. `overrule` is the reason for
   * overriding a dismissal.
   */
  resend: online('plan')
    .input(named.extend({ overrule: reasonSchema.optional(), rail }))
    .handler(({ context, input }) => planResend(context.desk, input.id, input)),

  /** One draft batch of all that is safe to pay again, and why each other transfer was left out. */
  resendMany: online('plan')
    .input(
      z.union([
        z.strictObject({ ids: z.array(z.string()).min(1), rail }),
        z.strictObject({ batch: z.string(), rail }),
      ]),
    )
    .handler(({ context, input }) => planResends(context.desk, input)),

  /** Takes it out of its draft, and gives the rest of that draft, simulated anew. */
  discard: online('plan')
    .input(named)
    .handler(async ({ context: { desk }, input }) =>
      replanBatch(desk, await discardTransfer(desk, input.id), false),
    ),

  /** Takes it off the list of what needs a person. */
  dismiss: offline('remedy')
    .input(named.extend({ reason: reasonSchema.optional() }))
    .handler(({ context, input }) => dismissNeed(context.desk, input.id, input.reason)),

  notes: offline('read')
    .input(named)
    .handler(async ({ context, input }) => {
      const { db } = context.desk.journal;
      return notesOn(db, (await requireTransfer(db, input.id)).id);
    }),

  /** A note is part of the record, and can be neither changed nor removed. */
  addNote: offline('investigate')
    .input(named.extend({ text: z.string().trim().min(1).max(5_000) }))
    .handler(async ({ context, input }) => {
      const { journal } = context.desk;
      const { id } = await requireTransfer(journal.db, input.id);
      await journal.record([{ kind: 'transfer_noted', transfer: id, text: input.text }]);
    }),
};

export const refunds = {
  total: offline('read')
    .input(z.object({ state: z.enum(RECLAIM_STATES) }))
    .handler(({ context, input }) => tallyReclaims(context.desk.journal.db, [input.state])),

  preview: online('read')
    .input(refunding.partial())
    .handler(({ context, input }) => previewRefunds(context.desk, input.ids, input)),

  send: online('refund')
    .input(refunding.extend({ reason: reasonSchema.optional() }))
    .handler(async ({ context: { desk, wake }, input }) => {
      const { refunds, refusals, troubles } = await sendRefunds(desk, input.ids, input);
      wake();

      const ids = refunds.map(({ transfer }) => transfer);
      return { transfers: await viewTransfers(desk.journal.db, ids), refusals, troubles };
    }),
};
