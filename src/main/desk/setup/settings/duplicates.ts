import { must, own } from '../../../../shared/collections.ts';
import type { Config, ConfigInput } from '../../../../shared/config.ts';
import { addressOn } from '../../../../shared/config.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { parseAnyAddress } from '../../../../shared/families/addresses.ts';
import { FAMILIES, FAMILY_NAMES } from '../../../../shared/families/registry.ts';
import type { KeyFamily } from '../../../../shared/keys.ts';
import { quoted } from '../../../../shared/parsed.ts';

type Accounts = { accounts?: ConfigInput['accounts'] | Config['accounts'] };

/** An account is found by its address, so two with one address could not be told apart. */
export function refuseIfKnown(
  { accounts = {} }: Accounts,
  name: string,
  addresses: readonly (string | undefined)[],
): void {
  const namesake = Object.keys(accounts).find((each) => each.toLowerCase() === name.toLowerCase());
  if (namesake !== undefined) {
    throw new RefusedError(`There is already an account ${quoted(namesake)}. Choose another name.`);
  }
  refuseIfOwned({ accounts }, name, addresses);
}

/** Gives an account its address in a family. One that it has is kept, since it may hold money. */
export function giveAddress(
  file: ConfigInput,
  name: string,
  family: KeyFamily,
  address: string,
): void {
  refuseNewAddress(file, name, family, address);
  must(own(file.accounts ?? {}, name))[family] = { address };
}

export function refuseNewAddress(
  file: Accounts,
  name: string,
  family: KeyFamily,
  address: string,
): void {
  const known = file.accounts?.[name]?.[family]?.address;
  if (known && known !== address) {
    throw new RefusedError(
      `The account ${quoted(name)} has the address ${known} on ${FAMILIES[family].title}, and this key's is ${address}.`,
    );
  }
  refuseIfOwned(file, name, [address]);
}

export function refuseIfOwned(
  accounts: Accounts,
  name: string,
  addresses: readonly (string | undefined)[],
): void {
  const owner = addresses
    .map((each) => ownerOf(accounts, each))
    .find((each) => each && each !== name);
  if (owner) throw new RefusedError(`The account ${quoted(owner)} already has this key's address.`);
}

export function ownerOf(
  { accounts = {} }: Accounts,
  address: string | undefined,
): string | undefined {
  return Object.entries(accounts).find(([, account]) =>
    FAMILY_NAMES.some((family) => {
      const theirs = parseAnyAddress(addressOn(account, family) ?? '');
      return 'value' in theirs && theirs.value === address;
    }),
  )?.[0];
}
