// A file pays by name, so no name may pass for another.
import { addressesOf, type Config } from '../../../shared/config.ts';
import { foldName, parseName, skeletonsOf } from '../../../shared/contact.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { orRefuse, quoted } from '../../../shared/parsed.ts';
import type { PayeeDetails } from '../../../shared/payee.ts';
import { readPayees } from '../../journal/queries/contacts.ts';
import type { Desk } from '../model/desk.ts';

type Entry = { id?: string; name: string; addresses: readonly { address: string }[] };

export function accountsAsPayees({ accounts }: Config): PayeeDetails[] {
  return Object.entries(accounts).map(([name, account]) => ({
    name,
    category: null,
    addresses: addressesOf(account).map((address) => ({
      address,
      chain: null,
      comment: null,
      token: null,
    })),
  }));
}

/** Finds somebody else whom a name could pass for. */
export type NameIndex = { add(entry: Entry): void; rivalOf(entry: Entry): Entry | undefined };

export function indexNames(entries: readonly Entry[]): NameIndex {
  const bySkeleton = new Map<string, Entry[]>();
  const add = (entry: Entry): void => {
    for (const skeleton of new Set(skeletonsOf(entry.name)))
      bySkeleton.set(skeleton, [...(bySkeleton.get(skeleton) ?? []), entry]);
  };
  entries.forEach(add);

  return {
    add,
    rivalOf: (entry) =>
      skeletonsOf(entry.name)
        .flatMap((skeleton) => bySkeleton.get(skeleton) ?? [])
        .find((other) => !isSame(entry, other)),
  };
}

/** An account has no id. It may have an entry in the book, if that has no address but its own. */
function isSame(a: Entry, b: Entry): boolean {
  if (a.id !== undefined && b.id !== undefined) return a.id === b.id;

  const [account, other] = a.id === undefined ? [a, b] : [b, a];
  return other.addresses.every(({ address }) =>
    account.addresses.some((own) => own.address === address),
  );
}

export function nameTaken({ name, addresses: [first] }: Entry): string {
  return `${quoted(name)} already names ${first?.address}. Choose a name that cannot pass for it.`;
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
  const { rivalOf } = indexNames([...accountsAsPayees(config), ...(await readPayees(journal.db))]);
  const rival = rivalOf({ name, addresses: address ? [{ address }] : [] });
  if (rival && !isNamesake) throw new RefusedError(nameTaken(rival));
}
