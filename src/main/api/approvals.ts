import { z } from 'zod';
import { parseRequest } from '../../shared/approval.ts';
import { LARGEST_FILE_BYTES } from '../../shared/file-text.ts';
import {
  addApprovals,
  readTally,
  requestApproval,
  signRequest,
} from '../desk/controls/approvals/request.ts';
import { offline } from './procedure.ts';

const file = z.object({ text: z.string().max(LARGEST_FILE_BYTES) });

/** `text` is a request's file. */
export const approvals = {
  request: offline('read')
    .input(z.object({ batch: z.string() }))
    .handler(({ context, input }) => requestApproval(context.desk, input.batch)),

  tally: offline('read')
    .input(z.object({ batch: z.string() }))
    .handler(({ context, input }) => readTally(context.desk, input.batch)),

  sign: offline('approve')
    .input(file.extend({ account: z.string().optional() }))
    .handler(({ context, input }) =>
      signRequest(context.desk, parseRequest(input.text), input.account),
    ),

  add: offline('addApprovals')
    .input(file)
    .handler(({ context, input }) => addApprovals(context.desk, parseRequest(input.text))),
};
