import { addressesOf, type Config } from '../../../shared/config.ts';
import { type Contact, foldName, parseName, skeletonsOf } from '../../../shared/contact.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { orRefuse, quoted } from '../../../shared/parsed.ts';
import type { Db } from '../../journal/model/tables.ts';
import { readContacts } from '../../journal/queries/contacts.ts';
import type { Desk } from '../model/desk.ts';
import { lookAlikeWarning, readKnownAddresses } from './known-addresses.ts';

/** The accounts, and the address book. */
export async function allNamed({ accounts }: Config, db: Db): Promise<Contact[]> {
  const own = Object.entries(accounts).map(([name, account]) => ({
    name,
    address: addressesOf(account)[0],
  }));
  return [...own, ...(await readContacts(db))];
}

/** Finds the entry of another address that a name could pass for. */
export type NameIndex = {
  add(entry: Contact): void;
  rivalOf(entry: Partial<Contact> & { name: string }): Contact | undefined;
};

export function indexNames(entries: readonly Contact[]): NameIndex {
  const bySkeleton = new Map<string, Contact[]>();
  const add = (entry: Contact): void => {
    for (const skeleton of new Set(skeletonsOf(entry.name)))
      bySkeleton.set(skeleton, [...(bySkeleton.get(skeleton) ?? []), entry]);
  };
  entries.forEach(add);

  return {
    add,
    rivalOf: ({ name, address }) =>
      skeletonsOf(name)
        .flatMap((skeleton) => bySkeleton.get(skeleton) ?? [])
        .find((entry) => entry.address !== address),
  };
}

export function nameTaken({ name, address }: Contact): string {
  return `${quoted(name)} already names ${address}. Choose a name that cannot pass for it.`;
}

/** Names or renames an address. Each name must identify exactly one address. */
export function saveContact(
  { config, journal }: Desk,
  address: string,
  text: string,
): Promise<void> {
  const name = orRefuse(parseName(text));

  return journal.transact(async ({ db, record }) => {
    const rival = indexNames(await allNamed(config, db)).rivalOf({ name, address });
    if (rival) throw new RefusedError(nameTaken(rival));

    await record([{ kind: 'contact_saved', contact: address, name }]);
  });
}

/** A payout file can pay an account by name, so a new name must follow the address book's rules. */
export async function refuseAsAccountName(
  { config, journal }: Desk,
  name: string,
  address?: string,
): Promise<void> {
  orRefuse(parseName(name));

  // An account with exactly this name is refused, with its own message, when config.json is
  // written.
  const isNamesake = Object.keys(config.accounts).some((each) => foldName(each) === foldName(name));
  const rival = indexNames(await allNamed(config, journal.db)).rivalOf({ name, address });
  if (rival && !isNamesake) throw new RefusedError(nameTaken(rival));
}

/**
 * Naming an address silences the look-alike warning at review, so warn before the name is saved.
 */
export async function warningAbout(desk: Desk, address: string): Promise<string | null> {
  const other = (await readKnownAddresses(desk, [address])).lookAlikeOf(address);
  return other ? lookAlikeWarning(address, other) : null;
}
