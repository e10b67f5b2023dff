import { z } from 'zod';
import { auditFilterSchema } from '../../shared/audit.ts';
import { readAudit, readAuthors } from '../desk/controls/audit.ts';
import { exportAudit } from '../desk/controls/audit-csv.ts';
import { verifyTrail } from '../journal/log/audit.ts';
import { verifyTables } from '../journal/log/replay.ts';
import { offline } from './procedure.ts';

export const audit = {
  list: offline('read')
    .input(auditFilterSchema.extend({ limit: z.int().min(1).default(100) }))
    .handler(({ context, input }) => readAudit(context.desk.journal.db, input)),

  authors: offline('read').handler(({ context }) => readAuthors(context.desk.journal.db)),

  /** Whoever can read the trail can copy it, so this needs no more. */
  export: offline('read')
    .input(auditFilterSchema)
    .handler(({ context, input }) => exportAudit(context.desk.journal.db, input)),

  /** `head` is one that an earlier check gave. */
  verify: offline('read')
    .input(
      z.object({
        head: z
          .string()
          .regex(/^[0-9a-f]{64}$/, 'expected 64 hex digits')
          .optional(),
      }),
    )
    .handler(async ({ context, input }) => {
      const { db } = context.desk.journal;
      const verdict = await verifyTrail(db, input.head);
      // The tables are not compared with a log that is itself broken.
      return verdict.faults.length > 0 ? verdict : { ...verdict, faults: await verifyTables(db) };
    }),
};
