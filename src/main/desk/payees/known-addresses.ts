import { addressesOf } from '../../../shared/config.ts';
import { lookAlikeKey } from '../../../shared/families/addresses.ts';
import { readContacts } from '../../journal/queries/contacts.ts';
import { paidWithEndsOf } from '../../journal/queries/recipients.ts';
import type { Desk } from '../model/desk.ts';

/** What the desk knows of some addresses. */
export type KnownAddresses = {
  /** The accounts themselves count as paid. */
  isPaid(address: string): boolean;
  /** From the address book, or config.json's accounts. */
  nameOf(address: string): string | undefined;
  /** A known address that starts and ends alike, and how it is known: `0x… (paid before)`. */
  lookAlikeOf(address: string): string | undefined;
};

/** The result is valid only for `addresses`. */
export async function readKnownAddresses(
  { config, journal }: Desk,
  addresses: readonly string[],
): Promise<KnownAddresses> {
  const paid = new Set(await paidWithEndsOf(journal.db, addresses));
  const accounts = new Map(
    Object.entries(config.accounts).flatMap(([name, account]) =>
      addressesOf(account).map((each) => [each, name] as const),
    ),
  );
  const names = new Map<string, string>([
    ...accounts,
    ...(await readContacts(journal.db)).map(({ address, name }) => [address, name] as const),
  ]);
  const byEnds = Map.groupBy([...names.keys(), ...paid], lookAlikeKey);

  return {
    isPaid: (address) => paid.has(address) || accounts.has(address),
    nameOf: (address) => names.get(address),
    lookAlikeOf(address) {
      const other = byEnds.get(lookAlikeKey(address))?.find((known) => known !== address);
      return other && `${other} (${names.get(other) ?? 'paid before'})`;
    },
  };
}

/** Naming an address silences the look-alike warning at review, so warn before the name is saved. */
export async function warningAbout(desk: Desk, address: string): Promise<string | null> {
  const other = (await readKnownAddresses(desk, [address])).lookAlikeOf(address);
  return other ? lookAlikeWarning(address, other) : null;
}

export function lookAlikeWarning(address: string, other: string): string {
  return (
    `${address} begins and ends like ${other}, but is another address. Thieves plant such ` +
    "look-alikes in an account's history. Confirm it with the recipient, digit by digit."
  );
}
