import { z } from 'zod';
import { withdrawalRequestSchema } from '../../shared/positions.ts';
import { readPositions } from '../desk/positions/list.ts';
import { previewWithdrawal, viewWithdrawal, withdraw } from '../desk/positions/withdraw.ts';
import { online } from './procedure.ts';

export const positions = {
  list: online('read').handler(({ context }) => readPositions(context.desk)),

  previewWithdrawal: online('plan')
    .input(withdrawalRequestSchema)
    .handler(({ context, input }) => previewWithdrawal(context.desk, input)),

  /** Returns once it is sent. `nonce` is the preview's. */
  withdraw: online('publish')
    .input(withdrawalRequestSchema.extend({ nonce: z.int() }))
    .handler(async ({ context: { desk, wake }, input }) => {
      const withdrawal = await withdraw(desk, input, input.nonce);
      wake();
      return withdrawal;
    }),

  withdrawal: online('read')
    .input(z.object({ id: z.string() }))
    .handler(({ context, input }) => viewWithdrawal(context.desk, input.id)),
};
