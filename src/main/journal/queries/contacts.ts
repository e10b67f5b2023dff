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

/** By address, for those of a few addresses that the book has. */
export async function namesOf(db: Db, addresses: readonly string[]): Promise<Map<string, string>> {
  const contacts = db.selectFrom('contacts').select(['address', 'name']);
  const found = await contacts.where('address', 'in', addresses).execute();
  return new Map(found.map(({ address, name }) => [address, name]));
}
