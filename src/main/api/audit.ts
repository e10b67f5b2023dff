import { z } from 'zod';
import { readAudit } from '../desk/controls/audit.ts';
import { verifyTrail } from '../journal/log/audit.ts';
import { verifyTables } from '../journal/log/replay.ts';
import { offline } from './procedure.ts';

export const audit = {
  list: offline('read')
    .input(z.object({ limit: z.int().min(1).default(100) }))
    .handler(({ context, input }) => readAudit(context.desk.journal.db, input.limit)),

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
