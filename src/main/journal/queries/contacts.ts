import { type Contact, foldName } from '../../../shared/contact.ts';
import { contains } from '../model/contains.ts';
import type { Db } from '../model/tables.ts';

/** The address book by name, or those entries whose name or address holds `text`. */
export function readContacts(db: Db, text = ''): Promise<Contact[]> {
  return db
    .selectFrom('contacts')
    .select(['address', 'name'])
    .where((row) =>
      row.or([
        contains(row.ref('folded'), foldName(text)),
        contains(row.fn('lower', ['address']), text),
      ]),
    )
    .orderBy('folded')
    .execute();
}
