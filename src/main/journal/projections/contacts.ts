import { foldName } from '../../../shared/contact.ts';
import type { ContactEvent } from '../model/events.ts';
import type { Db } from '../model/tables.ts';
import { projections } from './projection.ts';

export const contactProjections = projections<ContactEvent>(({ contact }) => contact, {
  async contact_saved(db, { contact: address, name }) {
    await remove(db, address);
    await db
      .insertInto('contacts')
      .values({ address, name, folded: foldName(name) })
      .execute();
  },

  contact_removed: (db, { contact }) => remove(db, contact),
});

async function remove(db: Db, address: string): Promise<void> {
  await db.deleteFrom('contacts').where('address', '=', address).execute();
}
