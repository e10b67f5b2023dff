import { Autocomplete, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { sameHex } from '../../../../shared/address.ts';
import { HEX_INPUT } from '../../../components/form/hex-input.ts';
import type { TextBinding } from '../../../components/form/text-binding.ts';
import { Prose } from '../../../components/prose.tsx';
import type { Place } from './places.ts';

const MOST_SUGGESTIONS = 8;

type Props = TextBinding & {
  label: ReactNode;
  placeholder?: string;
  className?: string;
  places: readonly Place[];
};

/** A token, a contract or a payee: picked by its name, or given as an address. */
export function PlaceInput({ places, error, ...input }: Props): ReactNode {
  const [listing, setListing] = useState(false);
  const text = input.value.trim().toLowerCase();
  const isHex = text.startsWith('0x');
  const chosen = places.find(({ value }) => sameHex(value, text));

  // Once one is chosen, the list is there to choose another.
  const matches = places.filter(
    ({ value, about }) => chosen || `${value} ${about}`.toLowerCase().includes(text),
  );
  const offered = new Map(
    matches.slice(0, MOST_SUGGESTIONS).map(({ value, about }) => [value, about]),
  );

  return (
    <Autocomplete
      {...input}
      description={isHex && chosen?.about}
      inputWrapperOrder={['label', 'input', 'description', 'error']}
      openOnFocus={false}
      withScrollArea={false}
      maxLength={200}
      styles={isHex ? HEX_INPUT : undefined}
      comboboxProps={{
        withinPortal: false,
        shadow: 'md',
        width: 'max-content',
        position: 'bottom-start',
      }}
      data={[...offered.keys()]}
      filter={({ options }) => options}
      renderOption={({ option: { value } }) => (
        <span>
          <Prose>{value}</Prose>{' '}
          <Text span c="dimmed" size="xs" ml={4}>
            {offered.get(value)}
          </Text>
        </span>
      )}
      // A partly typed name shows no error while it has matches to pick from.
      error={listing && text !== '' && offered.size > 0 ? undefined : error}
      onDropdownOpen={() => setListing(true)}
      onDropdownClose={() => setListing(false)}
    />
  );
}
