import { Autocomplete, Text } from '@mantine/core';
import { BookUser } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { grouped, must } from '../../shared/collections.ts';
import type { Contact } from '../../shared/contact.ts';
import { isSameAddress } from '../../shared/families/addresses.ts';
import { FAMILIES, FAMILY_NAMES } from '../../shared/families/registry.ts';
import { visible } from '../../shared/parsed.ts';
import type { PayeeDetails } from '../../shared/payee.ts';
import { addressesByFamily } from '../../shared/views.ts';
import { useNetwork } from '../api/network.ts';
import { searchContacts } from '../components/contacts/search-contacts.ts';
import { useNameOf } from '../components/contacts/use-names.ts';
import { Prose } from '../components/prose.tsx';
import { asStored } from '../format/pasted.ts';
import { placeOf } from '../payees/words.ts';
import type { Binding } from './binding.ts';
import classes from './compose.module.css';

const MOST_SUGGESTIONS = 6;

type Props = Omit<Binding, 'onChange'> & {
  payees: readonly PayeeDetails[];
  /** The exchange's memo, which tells apart the payees who share an address. */
  comment: string;
  onChange(recipient: string, payee?: string): void;
};

type Suggestion = Contact & { payee?: string; where?: string };

/** Options must differ, and several payees may have one address. A line break cannot be typed. */
const keyOf = ({ address, name }: Contact): string => `${address}\n${name}`;

/** An address, typed or picked by its name. The field always ends up holding the whole address. */
export function RecipientField({ value, error, payees, comment, onChange }: Props): ReactNode {
  const { accounts } = useNetwork();
  const kept = asStored(value.trim());
  const nameOfAddress = useNameOf(kept);
  const name =
    payees.find(({ addresses }) =>
      addresses.some((each) => each.address === kept && each.comment === comment),
    )?.name ?? nameOfAddress;
  const [listing, setListing] = useState(false);

  const matches = useMemo(() => {
    const book = payees.flatMap(suggestionsOf);
    const own = accounts
      .flatMap((account) =>
        FAMILY_NAMES.flatMap((family) => {
          const address = addressesByFamily(account)[family];
          const what = family === 'evm' ? 'account' : `wallet on ${FAMILIES[family].title}`;
          return address ? { name: `${account.name} (your ${what})`, address } : [];
        }),
      )
      .filter(({ address }) => !book.some((contact) => contact.address === address));

    return searchContacts<Suggestion>([...own, ...book], value)
      .filter(({ address }) => !isSameAddress(address, kept))
      .slice(0, MOST_SUGGESTIONS);
  }, [accounts, payees, value, kept]);
  const matchOf = (key: string): Suggestion | undefined =>
    matches.find((each) => keyOf(each) === key);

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
        data={matches.map(keyOf)}
        filter={({ options }) => options}
        renderOption={({ option }) => <Option {...must(matchOf(option.value))} />}
        value={value}
        // A partly typed name shows no error while it has matches to pick from.
        error={listing && matches.length > 0 ? undefined : error}
        onDropdownOpen={() => setListing(true)}
        onDropdownClose={() => setListing(false)}
        onChange={(text) => onChange(matchOf(text)?.address ?? text, matchOf(text)?.payee)}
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

function suggestionsOf({ name, addresses }: PayeeDetails): Suggestion[] {
  return grouped(addresses, ({ address }) => address).map((entries) => ({
    name,
    payee: name,
    address: entries[0].address,
    where: entries
      .filter(({ chain, comment }) => chain ?? comment)
      .map((entry) => `${placeOf(entry)}${entry.comment ? `, memo ${visible(entry.comment)}` : ''}`)
      .join(' · '),
  }));
}

function Option({ name, address, where }: Suggestion): ReactNode {
  return (
    <div>
      <Text fw={500}>
        {name}
        {where && (
          <Text span fw={400} ml={8}>
            {where}
          </Text>
        )}
      </Text>
      <Prose>{address}</Prose>
    </div>
  );
}
