import { z } from 'zod';
import { ratesSchema } from '../../shared/invoice.ts';
import { timeZoneSchema } from '../../shared/time-zone.ts';
import { grantAuthority, requestFor, revokeAuthority } from '../desk/automation/authority.ts';
import { batchAsFile, repeatBatch } from '../desk/automation/repeat.ts';
import {
  addSchedule,
  removeRule,
  setFloat,
  setPaused,
  storedFile,
} from '../desk/automation/rules.ts';
import { readBands, viewRules } from '../desk/automation/views.ts';
import { requireRule } from '../journal/queries/rules.ts';
import { fileToPlan } from './batches.ts';
import { code, requireProof } from './fresh-proof.ts';
import { offline, online } from './procedure.ts';

const text = z.string().trim().min(1).max(200);
const named = z.object({ id: text });

export const automation = {
  list: offline('read').handler(({ context }) => viewRules(context.desk)),

  /** Each float's balance, from its chain. */
  bands: offline('read').handler(({ context }) => readBands(context.desk)),

  /**
   * With `replace`, it takes the place of a schedule of the same name, and keeps its runs. A
   * `source` with no file and no batch keeps its file too.
   */
  addSchedule: online('plan')
    .input(
      z.object({
        name: text,
        cron: text,
        timeZone: timeZoneSchema,
        source: z.union([
          fileToPlan,
          z.object({ batch: text }),
          z.strictObject({ account: text.optional() }),
        ]),
        replace: z.boolean().default(false),
      }),
    )
    .handler(async ({ context: { desk }, input: { source, ...schedule } }) => {
      const file =
        'batch' in source
          ? await batchAsFile(desk, source.batch)
          : 'text' in source
            ? source
            : await storedFile(desk, schedule.name, source.account);
      return { id: await addSchedule(desk, schedule, file) };
    }),

  /** Amounts are in whole tokens. */
  setFloat: online('plan')
    .input(
      z.object({
        ...{ account: text, chain: text, token: text, floor: text, target: text },
        ...z.object({ ceiling: text, from: text, fromAccount: text, vault: text }).partial().shape,
      }),
    )
    .handler(async ({ context: { desk, wake }, input }) => {
      const id = await setFloat(desk, input);
      wake();
      return { id };
    }),

  pause: offline('plan')
    .input(named.extend({ paused: z.boolean() }))
    .handler(({ context, input }) => setPaused(context.desk, input.id, input.paused)),

  remove: offline('plan')
    .input(named)
    .handler(({ context, input }) => removeRule(context.desk, input.id)),

  repeat: online('plan')
    .input(z.object({ batch: text, rates: ratesSchema.optional() }))
    .handler(({ context, input }) => repeatBatch(context.desk, input.batch, input.rates)),

  authority: {
    request: offline('read')
      .input(named)
      .handler(async ({ context: { desk }, input }) =>
        requestFor(desk, desk.journal.db, await requireRule(desk.journal.db, input.id)),
      ),

    /** `digest` is the request's, `cap` is in whole units, and `until` is the last day. */
    grant: offline('approve')
      .input(
        named.extend({
          digest: text,
          cap: text,
          until: z.iso.date().regex(/^2/, 'expected a day such as 2027-12-31'),
          code,
        }),
      )
      .handler(async ({ context, input }) => {
        await requireProof(context, input.code);
        await grantAuthority(context.desk, input);
      }),

    revoke: offline('revoke')
      .input(named)
      .handler(({ context, input }) => revokeAuthority(context.desk, input.id)),
  },
};
