import type { Selectable } from 'kysely';
import { grouped, picked, unique } from '../../../shared/collections.ts';
import { type Contact, foldName } from '../../../shared/contact.ts';
import type { AddressChecks, Payee } from '../../../shared/payee.ts';
import { counted } from '../../../shared/words.ts';
import { contains } from '../model/contains.ts';
import { decode } from '../model/json.ts';
import type { Db, Tables } from '../model/tables.ts';

/** The whole address book, by name. */
export async function readPayees(db: Db): Promise<Payee[]> {
  return payeesIn(
    await db.selectFrom('contacts').selectAll().orderBy('folded').orderBy('place').execute(),
  );
}

export async function readPayee(db: Db, id: string): Promise<Payee | undefined> {
  const own = db.selectFrom('contacts').selectAll().where('payee', '=', id);
  return payeesIn(await own.orderBy('place').execute())[0];
}

/** Each address with its name, or those whose name or address holds `text`. */
export async function readContacts(db: Db, text = ''): Promise<Contact[]> {
  const rows = await db
    .selectFrom('contacts')
    .select(['address', 'name'])
    .where((row) =>
      row.or([
        contains(row.ref('folded'), foldName(text)),
        contains(row.fn('lower', ['address']), text),
      ]),
    )
    .orderBy('folded')
    .orderBy('place')
    .execute();
  return byAddress(rows);
}

/** By address, for those of a few addresses that the book has. */
export async function namesOf(db: Db, addresses: readonly string[]): Promise<Map<string, string>> {
  const contacts = db.selectFrom('contacts').select(['address', 'name']).orderBy('folded');
  const found = await contacts.where('address', 'in', addresses).execute();
  return new Map(byAddress(found).map(({ address, name }) => [address, name]));
}

/** An exchange has one address for many payees, and it must not pass for any one of them. */
function byAddress(rows: readonly Contact[]): Contact[] {
  return grouped(rows, ({ address }) => address).map((alike) => {
    const { length } = unique(alike.map(({ name }) => name));
    return length > 1 ? { ...alike[0], name: `Shared by ${counted(length, 'payee')}` } : alike[0];
  });
}

function payeesIn(rows: readonly Selectable<Tables['contacts']>[]): Payee[] {
  return grouped(rows, ({ payee }) => payee).map((own) => ({
    id: own[0].payee,
    ...picked(own[0], 'name', 'category'),
    addresses: own.map((row) => ({
      ...picked(row, 'address', 'chain', 'comment', 'token'),
      ...decode<AddressChecks>(row.checks),
    })),
  }));
}
