import { z } from 'zod';
import { parseRequest } from '../../shared/approval.ts';
import { LARGEST_FILE_BYTES } from '../../shared/file-text.ts';
import { acceptBatch, rejectBatch } from '../desk/controls/approvals/decide.ts';
import {
  addApprovals,
  ownKeys,
  readTally,
  requestApproval,
  signRequest,
} from '../desk/controls/approvals/request.ts';
import { publishWhenAllowed, withdrawSubmission } from '../desk/payouts/publish/submit.ts';
import { readEarlier, readInbox, readInboxItem } from '../desk/views/inbox.ts';
import { viewBatch } from '../desk/views/views.ts';
import { code, requireProof } from './fresh-proof.ts';
import { offline, online } from './procedure.ts';

const file = z.object({ text: z.string().max(LARGEST_FILE_BYTES) });
const named = z.object({ batch: z.string() });
const plan = named.extend({ digest: z.string() });

/** `text` is a request's file. */
export const approvals = {
  list: offline('read').handler(({ context }) => readInbox(context.desk)),

  get: offline('read')
    .input(named)
    .handler(({ context, input }) => readInboxItem(context.desk, input.batch)),

  earlier: offline('read')
    .input(named)
    .handler(({ context, input }) => readEarlier(context.desk.journal.db, input.batch)),

  /** `digest` and `total` are as for `batches.approve`. */
  submit: online('publish')
    .input(plan.extend({ total: z.string().max(2_000).optional() }))
    .handler(async ({ context: { desk, wake }, input }) => {
      await publishWhenAllowed(desk, input.batch, input.digest, input.total);
      wake();
      return viewBatch(desk.journal.db, input.batch);
    }),

  withdraw: offline('publish')
    .input(named)
    .handler(async ({ context: { desk }, input }) => {
      await withdrawSubmission(desk, input.batch);
      return viewBatch(desk.journal.db, input.batch);
    }),

  /** `digest` is the one that `get` gave. */
  approve: offline('approve')
    .input(plan.extend({ code }))
    .handler(async ({ context, input }) => {
      await requireProof(context, input.code);
      const tally = await acceptBatch(context.desk, input.batch, input.digest);
      context.wake();
      return tally;
    }),

  /** It needs no fresh proof, since it can only keep money where it is. */
  reject: offline('approve')
    .input(plan.extend({ reason: z.string().trim().min(1, 'say why').max(1_000) }))
    .handler(({ context, input }) =>
      rejectBatch(context.desk, input.batch, input.digest, input.reason),
    ),

  request: offline('read')
    .input(named)
    .handler(({ context, input }) => requestApproval(context.desk, input.batch)),

  tally: offline('read')
    .input(named)
    .handler(({ context, input }) => readTally(context.desk, input.batch)),

  /** The accounts with which the caller may sign. */
  keys: offline('approve').handler(({ context }) => ownKeys(context.desk)),

  sign: offline('approve')
    .input(file.extend({ account: z.string().optional(), code }))
    .handler(async ({ context, input }) => {
      const request = parseRequest(input.text);
      await requireProof(context, input.code);
      return signRequest(context.desk, request, input.account);
    }),

  add: offline('addApprovals')
    .input(file)
    .handler(async ({ context: { desk, wake }, input }) => {
      const tally = await addApprovals(desk, parseRequest(input.text));
      wake();
      return tally;
    }),
};
