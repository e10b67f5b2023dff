import { z } from 'zod';
import { booksQuerySchema } from '../../shared/books.ts';
import { exportBooks } from '../desk/accounting/export.ts';
import { reconcile } from '../desk/accounting/reconcile.ts';
import { offline, online } from './procedure.ts';

export const books = {
  export: offline('export')
    .input(booksQuerySchema)
    .handler(({ context, input }) => exportBooks(context.desk, input)),

  reconcile: online('read')
    .input(z.object({ days: z.int().min(1).max(36_500).default(90) }))
    .handler(({ context, input }) => reconcile(context.desk, input.days)),
};
