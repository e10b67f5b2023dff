import { z } from 'zod';
import { bookSettingsSchema } from '../../shared/chart-of-accounts.ts';
import { payeeSchema } from '../../shared/payee.ts';
import { reasonSchema } from '../../shared/remedy.ts';
import { requireFresh } from '../access/fresh.ts';
import { readPayeeHistory } from '../desk/controls/audit.ts';
import { confirmAddresses, rejectAddress, viewPayees } from '../desk/payees/checks.ts';
import { removePayee, requirePayee, savePayee } from '../desk/payees/save.ts';
import { planTest, testOf, verifyAddress } from '../desk/payouts/test-payment.ts';
import { remittanceAdvice } from '../desk/views/remittance.ts';
import { viewTransfer } from '../desk/views/views.ts';
import { readPayees } from '../journal/queries/contacts.ts';
import { tallyPaid } from '../journal/queries/payee-history.ts';
import { offline, online } from './procedure.ts';

const named = z.object({ id: z.string() });
/** `key` is the address's in `list`, so that nobody acts on one that has changed since they saw it. */
const chosen = z.object({ payee: z.string(), key: z.string() });

export const payees = {
  list: offline('read').handler(async ({ context: { desk } }) =>
    viewPayees(desk, await readPayees(desk.journal.db)),
  ),

  /** Each change of the payee, newest first, and all that was delivered to them. */
  history: offline('read')
    .input(named)
    .handler(async ({ context: { desk }, input: { id } }) => ({
      changes: await readPayeeHistory(desk.journal.db, id),
      paid: await tallyPaid(desk.journal.db, id),
    })),

  /** A page for the payee, of what reached them from one day to another, in UTC. */
  remittance: offline('export')
    .input(
      named.extend({
        since: z.iso.date(),
        until: z.iso.date(),
        payer: bookSettingsSchema.shape.payer.optional(),
      }),
    )
    .handler(async ({ context: { desk }, input: { id, ...request } }) =>
      remittanceAdvice(desk, await requirePayee(desk.journal.db, id), request),
    ),

  /** With `edited`, it changes that payee. `version` is `versionOf` what the editor read. */
  save: offline('payees')
    .input(payeeSchema.extend({ edited: named.extend({ version: z.string() }).optional() }))
    .handler(async ({ context, input: { edited, ...details } }) => ({
      id: await savePayee(context.desk, details, edited),
    })),

  remove: offline('payees')
    .input(named)
    .handler(({ context, input }) => removePayee(context.desk, input.id)),

  confirm: offline('approve')
    .input(z.object({ addresses: z.array(chosen).min(1).max(5_000) }))
    .handler(({ context: { desk, principal }, input }) => {
      requireFresh(principal, desk.realNow());
      return confirmAddresses(desk, input.addresses);
    }),

  reject: offline('approve')
    .input(chosen.extend({ reason: reasonSchema }))
    .handler(({ context, input }) => rejectAddress(context.desk, input, input.reason)),

  test: {
    get: offline('read')
      .input(chosen)
      .handler(async ({ context, input }) => {
        const test = await testOf(context.desk.journal.db, input);
        return test ? viewTransfer(test) : null;
      }),

    /** Returns a draft batch, which is paid once it is approved. */
    plan: online('plan')
      .input(
        chosen.extend({
          chain: z.string(),
          token: z.string(),
          account: z.string().optional(),
          from: z.string().optional(),
        }),
      )
      .handler(({ context, input: { payee, key, ...terms } }) =>
        planTest(context.desk, { payee, key }, terms),
      ),

    /** `amount` is what the payee says that they received. */
    verify: offline('payees')
      .input(chosen.extend({ amount: z.string().trim().max(100) }))
      .handler(({ context, input }) => verifyAddress(context.desk, input, input.amount)),
  },
};
