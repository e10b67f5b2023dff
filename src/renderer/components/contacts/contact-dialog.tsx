import { Checkbox, TextInput } from '@mantine/core';
import { skipToken, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { type Contact, parseName } from '../../../shared/contact.ts';
import { parseAnyAddress } from '../../../shared/families/addresses.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { FormDialog } from '../form/form-dialog.tsx';
import { HEX_INPUT } from '../form/hex-input.ts';
import { useFields } from '../form/use-fields.ts';
import { Notice } from '../notice.tsx';
import { Prose } from '../prose.tsx';
import { useContacts } from './use-names.ts';

type Props = {
  address: string;
  onClose(): void;
};

/** Names an address, or renames it. */
export function ContactDialog({ address: given, onClose }: Props): ReactNode {
  const api = useApi();
  const contacts = useContacts().data ?? [];
  // As it was on opening, so that the title holds still while the name is saved.
  const [existing] = useState(contacts.find(({ address }) => address === given));
  const [confirmed, setConfirmed] = useState<string | null>(null);

  const fields = useFields<Contact>({
    address: { initial: given, parse: parseAnyAddress },
    name: { initial: existing?.name ?? '', parse: parseName },
  });
  const typed = parseAnyAddress(fields.bind('address').value.trim());
  const address = 'value' in typed ? typed.value : null;

  const check = useQuery(
    api.contacts.check.queryOptions({
      input: address && !existing ? { address } : skipToken,
      gcTime: 0,
    }),
  );

  const save = useAction(
    async (contact: Contact) => {
      // Asked afresh, since Enter can come before the first answer.
      const warning = !existing && (await check.refetch({ throwOnError: true })).data;
      if (warning && confirmed !== contact.address) return false;

      await api.contacts.save.call(contact);
      return true;
    },
    (saved) => saved && onClose(),
  );

  return (
    <FormDialog
      title={existing ? 'Rename this address' : 'Add to the address book'}
      submit="Save the name"
      disabled={Boolean(check.data) && confirmed !== address}
      fields={fields}
      action={save}
      onClose={onClose}
    >
      <TextInput
        label="Address"
        styles={HEX_INPUT}
        readOnly
        variant="filled"
        {...fields.bind('address')}
      />
      <TextInput
        label="Name"
        description="It stands for this address on every screen and every chain."
        data-autofocus
        {...fields.bind('name')}
      />

      {check.data && (
        <>
          <Notice tone="bad" title="This looks like another address">
            <Prose>{check.data}</Prose> Once it has a name, reviews no longer warn of it.
          </Notice>
          <Checkbox
            label="I have confirmed every digit with its owner"
            checked={confirmed === address}
            onChange={({ target }) => setConfirmed(target.checked ? address : null)}
          />
        </>
      )}
    </FormDialog>
  );
}
