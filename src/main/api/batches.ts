import { z } from 'zod';
import { RANKINGS } from '../../shared/comparison.ts';
import { LARGEST_FILE_BYTES } from '../../shared/file-text.ts';
import { splitSchema } from '../../shared/parts.ts';
import { readingSchema } from '../../shared/reading.ts';
import { MOST_WITHIN_SECONDS } from '../../shared/routing.ts';
import { choicesIn, openFile } from '../desk/payouts/import/open.ts';
import { checkFile, planFile } from '../desk/payouts/plan/plan-file.ts';
import { replanBatch } from '../desk/payouts/plan/replan.ts';
import { splitBatch } from '../desk/payouts/plan/resplit.ts';
import { approveBatch } from '../desk/payouts/publish/approve.ts';
import { rerouteHeld } from '../desk/payouts/publish/reroute.ts';
import { cancelBatch, discardBatch, setApproval } from '../desk/payouts/publish/stop.ts';
import { viewBatch, viewPlan } from '../desk/views/views.ts';
import { fileOfBatch, pageOfBatches, requireBatch } from '../journal/queries/batches.ts';
import { offline, online, procedure } from './procedure.ts';

const file = z.object({ name: z.string().max(500), text: z.string().max(LARGEST_FILE_BYTES) });
const bytes = z.object({ name: file.shape.name, base64: z.string().max(2 * LARGEST_FILE_BYTES) });
const named = z.object({ batch: z.string() });

const options = readingSchema.extend({
  account: z.string().optional(),
  from: z.string().optional(),
  rail: z.string().optional(),
  rank: z.enum(RANKINGS).optional(),
  withinSeconds: z.int().positive().max(MOST_WITHIN_SECONDS).optional(),
  rewardBps: z.int().min(0).max(10_000).optional(),
  again: z.boolean().optional(),
  editOf: z.string().max(100).optional(),
  ...splitSchema.shape,
});

export const fileToPlan = file.extend({ options: options.default({}) });

export const files = {
  /** Converts a file of any format to text, with the options needed to parse it. */
  open: procedure('plan')
    .input(bytes.extend({ sheet: z.string().optional(), encoding: z.string().optional() }))
    .handler(({ input: { name, base64, ...opening } }) =>
      openFile(name, Buffer.from(base64, 'base64'), opening),
    ),

  choices: procedure('plan')
    .input(bytes)
    .handler(({ input: { name, base64 } }) => choicesIn(name, Buffer.from(base64, 'base64'))),

  check: offline('plan')
    .input(file.extend({ options: readingSchema.default({}) }))
    .handler(({ context, input }) => checkFile(context.desk, input.text, input.options)),
};

export const batches = {
  /** With `retry`, `again` resumes the last such batch until that has been `reported`. */
  plan: online('plan')
    .input(fileToPlan.extend({ retry: z.boolean().optional() }))
    .handler(({ context, input }) =>
      planFile(context.desk, input, input.options, { retry: input.retry }),
    ),

  reported: offline('publish')
    .input(named)
    .handler(
      async ({
        context: {
          desk: { journal },
        },
        input,
      }) => {
        const { id, reported } = await requireBatch(journal.db, input.batch);
        if (!reported) await journal.record([{ kind: 'batch_reported', batch: id }]);
      },
    ),

  replan: online('plan')
    .input(named.extend({ keepPrices: z.boolean().default(false), from: z.string().optional() }))
    .handler(({ context, input }) =>
      replanBatch(context.desk, input.batch, input.keepPrices, input.from),
    ),

  /** Splits a draft's large payments. The result is a new batch, which takes its place. */
  split: online('plan')
    .input(named.extend(splitSchema.shape))
    .handler(({ context, input }) => splitBatch(context.desk, input.batch, input)),

  list: offline('read')
    .input(z.object({ offset: z.int().min(0), limit: z.int().min(1) }))
    .handler(async ({ context, input }) => {
      const { db } = context.desk.journal;
      const { batches, total } = await pageOfBatches(db, input);
      return { batches: await Promise.all(batches.map((batch) => viewBatch(db, batch))), total };
    }),

  get: offline('read')
    .input(named)
    .handler(({ context, input }) => viewBatch(context.desk.journal.db, input.batch)),

  /** The batch with all its transfers. */
  whole: offline('read')
    .input(named)
    .handler(({ context, input }) => viewPlan(context.desk.journal.db, input.batch)),

  source: offline('read')
    .input(named)
    .handler(({ context, input }) => fileOfBatch(context.desk.journal.db, input.batch)),

  /** Returns at once. Signing is done by `sync`, which a desk on a screen runs by itself. */
  approve: online('publish')
    .input(named.extend({ digest: z.string(), total: z.string().max(2_000).optional() }))
    .handler(async ({ context: { desk, wake }, input }) => {
      await approveBatch(desk, input.batch, input.digest, input.total);
      wake();
      return viewBatch(desk.journal.db, input.batch);
    }),

  pause: offline('publish')
    .input(named)
    .handler(async ({ context: { desk }, input }) => {
      await setApproval(desk, input.batch, 'paused');
      return viewBatch(desk.journal.db, input.batch);
    }),

  resume: offline('publish')
    .input(named)
    .handler(async ({ context: { desk, wake }, input }) => {
      await setApproval(desk, input.batch, 'approved');
      wake();
      return viewBatch(desk.journal.db, input.batch);
    }),

  /** Without `rail`, each held transfer goes to the first other rail that keeps within its plan. */
  reroute: online('publish')
    .input(named.extend({ rail: z.string().optional() }))
    .handler(async ({ context: { desk, wake }, input }) => {
      const rerouted = await rerouteHeld(desk, input.batch, input.rail);
      wake();
      return rerouted;
    }),

  /** With `unsigned`, it is refused unless exactly that many transfers are unsigned. */
  discard: offline('publish')
    .input(named.extend({ unsigned: z.int().min(0).optional() }))
    .handler(async ({ context: { desk }, input }) => {
      const discarded = await discardBatch(desk, input.batch, input.unsigned);
      return { transfers: (await viewPlan(desk.journal.db, input.batch)).transfers, discarded };
    }),

  cancel: online('publish')
    .input(named)
    .handler(async ({ context: { desk }, input }) => {
      const stopped = await cancelBatch(desk, input.batch);
      return { transfers: (await viewPlan(desk.journal.db, input.batch)).transfers, ...stopped };
    }),
};
