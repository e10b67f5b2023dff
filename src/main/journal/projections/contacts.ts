import { foldName } from '../../../shared/contact.ts';
import type { Payee } from '../../../shared/payee.ts';
import type { ContactEvent, PayeeEvent } from '../model/events.ts';
import { encode } from '../model/json.ts';
import type { Db } from '../model/tables.ts';
import { projections } from './projection.ts';

export const contactProjections = {
  ...projections<PayeeEvent>(({ payee }) => payee, {
    payee_changed: (db, { payee, after }) => replace(db, payee, after),
  }),

  ...projections<ContactEvent>(({ contact }) => contact, {
    contact_saved(db, { contact: address, name }) {
      const addresses = [{ address, chain: null, comment: null, token: null }];
      return replace(db, address, { id: address, name, category: null, addresses });
    },
    contact_removed: (db, { contact }) => replace(db, contact, null),
  }),
};

async function replace(db: Db, id: string, payee: Payee | null): Promise<void> {
  await db.deleteFrom('contacts').where('payee', '=', id).execute();
  if (!payee) return;

  const { name, category, addresses } = payee;
  const rows = addresses.map(({ address, chain, comment, token, ...checks }, place) => ({
    ...{ payee: id, place, name, folded: foldName(name), category },
    ...{ address, chain, comment, token, checks: encode(checks) },
  }));
  await db.insertInto('contacts').values(rows).execute();
}
