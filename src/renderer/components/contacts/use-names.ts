import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import { sameHex } from '../../../shared/address.ts';
import type { Contact } from '../../../shared/contact.ts';
import { familyByForm } from '../../../shared/families/addresses.ts';
import { addressesByFamily } from '../../../shared/views.ts';
import { useApi } from '../../api/api.tsx';
import { useNetwork } from '../../api/network.ts';

export function useContacts(): UseQueryResult<Contact[]> {
  return useQuery(useApi().contacts.list.queryOptions());
}

/** What an address is called: in the address book, or else as one of our accounts. */
export function useNameOf(address: string): string | undefined {
  const contacts = useContacts().data ?? [];
  const { accounts } = useNetwork();
  // Only hex addresses are case-insensitive.
  const matches = (known: string | null): boolean =>
    known !== null &&
    (familyByForm(address) === 'evm' ? sameHex(known, address) : known === address);

  const contact = contacts.find((each) => matches(each.address));
  return (contact ?? accounts.find((each) => Object.values(addressesByFamily(each)).some(matches)))
    ?.name;
}
