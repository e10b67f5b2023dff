import { z } from 'zod';
import { booksQuerySchema } from '../../shared/books.ts';
import {
  bookSettingsSchema,
  categorySchema,
  ENTRY_FORMATS,
} from '../../shared/chart-of-accounts.ts';
import { RATE_PATTERN } from '../../shared/invoice.ts';
import { monthSchema, periodSchema, statementQuerySchema } from '../../shared/statement.ts';
import { classifyLines, configureBooks, priceLines } from '../desk/accounting/classify.ts';
import { closeMonth } from '../desk/accounting/close.ts';
import { exportEntries, readChart } from '../desk/accounting/entries/export-entries.ts';
import { exportBooks } from '../desk/accounting/export.ts';
import { reconcile } from '../desk/accounting/reconcile.ts';
import { checkedStatements, lineNamer, readMonth } from '../desk/accounting/statement.ts';
import { updateBooks } from '../desk/accounting/update.ts';
import { countLines, readLines } from '../journal/queries/book-lines.ts';
import { readBookSettings, readExports } from '../journal/queries/book-state.ts';
import { offline, online } from './procedure.ts';

export const books = {
  export: offline('export')
    .input(booksQuerySchema)
    .handler(({ context, input }) => exportBooks(context.desk, input)),

  reconcile: online('read')
    .input(z.object({ days: z.int().min(1).max(36_500).default(90) }))
    .handler(({ context, input }) => reconcile(context.desk, input.days)),

  /** Gives what could not be read. */
  update: online('read').handler(({ context }) => updateBooks(context.desk)),

  statement: online('read')
    .input(statementQuerySchema)
    .handler(({ context, input }) => checkedStatements(context.desk, input)),

  month: offline('read')
    .input(z.object({ month: monthSchema.optional() }))
    .handler(({ context, input }) => readMonth(context.desk, input.month)),

  lines: offline('read')
    .input(
      periodSchema.safeExtend({
        holder: z.string().optional(),
        chainId: z.int().optional(),
        token: z.string().optional(),
        waiting: z.boolean().optional(),
        offset: z.int().min(0).default(0),
        limit: z.int().min(1).max(1_000).default(100),
      }),
    )
    .handler(async ({ context, input }) => {
      const { db } = context.desk.journal;
      const filter = { ...input, side: 'wallet' } as const;
      const rows = (await readLines(db, filter, input)).map(await lineNamer(db));
      return { rows, total: await countLines(db, filter) };
    }),

  classify: offline('books')
    .input(
      z.object({
        ids: z.array(z.string()).min(1).max(1_000),
        category: categorySchema,
        always: z.boolean().optional(),
      }),
    )
    .handler(async ({ context, input }) => ({ lines: await classifyLines(context.desk, input) })),

  price: offline('books')
    .input(
      z.object({
        token: z.string(),
        month: monthSchema,
        dollars: z.string().regex(RATE_PATTERN, 'expected dollars for one unit, such as 3150.20'),
      }),
    )
    .handler(async ({ context, input }) => ({ lines: await priceLines(context.desk, input) })),

  settings: offline('read').handler(async ({ context: { desk } }) => ({
    ...(await readBookSettings(desk.journal.db)),
    accounts: await readChart(desk),
    exports: await readExports(desk.journal.db),
  })),

  configure: offline('books')
    .input(bookSettingsSchema.partial())
    .handler(({ context, input }) => configureBooks(context.desk, input)),

  exportEntries: online('export')
    .input(
      periodSchema.safeExtend({ format: z.enum(ENTRY_FORMATS), again: z.boolean().optional() }),
    )
    .handler(({ context, input }) => exportEntries(context.desk, input)),

  close: online('books')
    .input(z.object({ month: monthSchema }))
    .handler(({ context, input }) => closeMonth(context.desk, input.month)),
};
