import { z } from 'zod';
import { parseName } from '../../shared/contact.ts';
import { anyAddressSchema } from '../../shared/families/addresses.ts';
import { LARGEST_FILE_BYTES } from '../../shared/file-text.ts';
import { orRefuse } from '../../shared/parsed.ts';
import { warningAbout } from '../desk/payees/known-addresses.ts';
import { nameAddress, removeAddress } from '../desk/payees/save.ts';
import { exportContacts, importContacts } from '../desk/payouts/import/address-book.ts';
import { readContacts } from '../journal/queries/contacts.ts';
import { offline } from './procedure.ts';

const addressed = z.object({ address: anyAddressSchema });

/** The address book by address. `payees` has it by payee. */
export const contacts = {
  list: offline('read').handler(({ context }) => readContacts(context.desk.journal.db)),

  /** A warning, where the address could pass for another that the desk knows. */
  check: offline('read')
    .input(addressed)
    .handler(({ context, input }) => warningAbout(context.desk, input.address)),

  save: offline('payees')
    .input(addressed.extend({ name: z.string() }))
    .handler(({ context, input }) =>
      nameAddress(context.desk, input.address, orRefuse(parseName(input.name))),
    ),

  export: offline('export').handler(({ context }) => exportContacts(context.desk)),

  /** Without `save`, it only says what would be added. */
  import: offline('payees')
    .input(z.object({ text: z.string().max(LARGEST_FILE_BYTES), save: z.boolean() }))
    .handler(({ context, input }) => importContacts(context.desk, input.text, input.save)),

  remove: offline('payees')
    .input(addressed)
    .handler(({ context, input }) => removeAddress(context.desk, input.address)),
};
