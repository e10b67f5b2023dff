import { z } from 'zod';
import { readHoldings } from '../desk/views/overview/balances.ts';
import { readActivity, readTotals } from '../desk/views/overview/figures.ts';
import { readNeeds } from '../desk/views/overview/needs.ts';
import { offline } from './procedure.ts';

export const overview = {
  balances: offline('read').handler(({ context }) => readHoldings(context.desk)),

  totals: offline('read').handler(({ context }) => readTotals(context.desk.journal.db)),

  activity: offline('read')
    .input(z.object({ days: z.int().min(1).max(366) }))
    .handler(({ context, input }) => readActivity(context.desk, input.days)),

  needs: offline('read')
    .input(z.object({ limit: z.int().min(1).max(1_000) }))
    .handler(({ context, input }) => readNeeds(context.desk.journal.db, input.limit)),
};
