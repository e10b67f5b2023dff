// Apart from the rest of the API, so that `waybill list` and `show` load no rail, planner or signer.
import { z } from 'zod';
import { type TransferPage, transferQuerySchema } from '../../shared/views.ts';
import { withAddresses } from '../desk/views/accounts-filter.ts';
import { viewTransfer } from '../desk/views/views.ts';
import { searchTransfers } from '../journal/queries/search.ts';
import { requireTransfer } from '../journal/queries/transfers.ts';
import { offline } from './procedure.ts';

/** A transfer's id, or its reference. */
export const named = z.object({ id: z.string() });

export const transferReads = {
  list: offline('read')
    .input(transferQuerySchema)
    .handler(async ({ context, input }): Promise<TransferPage> => {
      const { config, journal } = context.desk;
      const { transfers, ...count } = await searchTransfers(
        journal.db,
        withAddresses(config, input),
      );
      return { transfers: transfers.map(viewTransfer), ...count };
    }),

  get: offline('read')
    .input(named)
    .handler(async ({ context, input }) =>
      viewTransfer(await requireTransfer(context.desk.journal.db, input.id)),
    ),
};
