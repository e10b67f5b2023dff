import { foldName } from '../../../shared/contact.ts';
import type { ContactEvent } from '../model/events.ts';
import type { Db } from '../model/tables.ts';

export async function deriveContact(db: Db, event: ContactEvent): Promise<void> {
  const address = event.contact;
  await db.deleteFrom('contacts').where('address', '=', address).execute();

  if (event.kind === 'contact_saved') {
    const { name } = event;
    await db
      .insertInto('contacts')
      .values({ address, name, folded: foldName(name) })
      .execute();
  }
}
