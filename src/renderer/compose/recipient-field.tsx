import { Autocomplete, Text } from '@mantine/core';
import { BookUser } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { isSameAddress } from '../../shared/families/addresses.ts';
import { FAMILIES, FAMILY_NAMES } from '../../shared/families/registry.ts';
import { addressesByFamily } from '../../shared/views.ts';
import { useNetwork } from '../api/network.ts';
import { searchContacts } from '../components/contacts/search-contacts.ts';
import { useContacts, useNameOf } from '../components/contacts/use-names.ts';
import { Prose } from '../components/prose.tsx';
import { asStored } from '../format/pasted.ts';
import type { Binding } from './binding.ts';
import classes from './compose.module.css';

const MOST_SUGGESTIONS = 6;

/** An address, typed or picked by its name. The field always ends up holding the whole address. */
export function RecipientField({ value, error, onChange }: Binding): ReactNode {
  const { accounts } = useNetwork();
  const contacts = useContacts().data;
  const kept = asStored(value.trim());
  const name = useNameOf(kept);
  const [listing, setListing] = useState(false);

  const matches = useMemo(() => {
    const book = contacts ?? [];
    const own = accounts
      .flatMap((account) =>
        FAMILY_NAMES.flatMap((family) => {
          const address = addressesByFamily(account)[family];
          const what = family === 'evm' ? 'account' : `wallet on ${FAMILIES[family].title}`;
          return address ? { name: `${account.name} (your ${what})`, address } : [];
        }),
      )
      .filter(({ address }) => !book.some((contact) => contact.address === address));

    return searchContacts([...own, ...book], value)
      .filter(({ address }) => !isSameAddress(address, kept))
      .slice(0, MOST_SUGGESTIONS);
  }, [accounts, contacts, value, kept]);

  return (
    <div className={classes.recipient}>
      <Autocomplete
        label="Recipient"
        placeholder="An address, an ENS name, a payee or one of your accounts"
        autoFocus
        openOnFocus={false}
        selectFirstOptionOnChange
        withScrollArea={false}
        maxLength={200}
        classNames={{ input: classes.address }}
        comboboxProps={{ withinPortal: false, shadow: 'md' }}
        data={matches.map(({ address }) => address)}
        filter={({ options }) => options}
        renderOption={({ option }) => (
          <div>
            <Text fw={500}>{matches.find(({ address }) => address === option.value)?.name}</Text>
            <Prose>{option.value}</Prose>
          </div>
        )}
        value={value}
        // A partly typed name shows no error while it has matches to pick from.
        error={listing && matches.length > 0 ? undefined : error}
        onDropdownOpen={() => setListing(true)}
        onDropdownClose={() => setListing(false)}
        onChange={onChange}
      />
      {kept !== value.trim() && (
        <Text c="dimmed" size="xs" mt={4}>
          Waybill writes this same address in its EQ form, which begins and ends differently.
        </Text>
      )}
      <div className={classes.name} role="status">
        {name && (
          <>
            <BookUser size={14} /> <span>{name}</span>
          </>
        )}
      </div>
    </div>
  );
}
