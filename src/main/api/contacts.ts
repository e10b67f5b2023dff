import { z } from 'zod';
import { anyAddressSchema } from '../../shared/families/addresses.ts';
import { LARGEST_FILE_BYTES } from '../../shared/file-text.ts';
import { saveContact, warningAbout } from '../desk/payees/contacts.ts';
import { exportContacts, importContacts } from '../desk/payouts/import/address-book.ts';
import { readContacts } from '../journal/queries/contacts.ts';
import { offline } from './procedure.ts';

const addressed = z.object({ address: anyAddressSchema });

export const contacts = {
  list: offline('read').handler(({ context }) => readContacts(context.desk.journal.db)),

  /** A warning, where the address could pass for another that the desk knows. */
  check: offline('read')
    .input(addressed)
    .handler(({ context, input }) => warningAbout(context.desk, input.address)),

  save: offline('payees')
    .input(addressed.extend({ name: z.string() }))
    .handler(({ context, input }) => saveContact(context.desk, input.address, input.name)),

  export: offline('export').handler(({ context }) => exportContacts(context.desk)),

  /** Without `save`, it only says what would be added. */
  import: offline('payees')
    .input(z.object({ text: z.string().max(LARGEST_FILE_BYTES), save: z.boolean() }))
    .handler(({ context, input }) => importContacts(context.desk, input.text, input.save)),

  remove: offline('payees')
    .input(addressed)
    .handler(({ context, input }) =>
      context.desk.journal.record([{ kind: 'contact_removed', contact: input.address }]),
    ),
};
