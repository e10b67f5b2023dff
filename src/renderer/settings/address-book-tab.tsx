import { Group, Text } from '@mantine/core';
import { BookUser, SearchX } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import type { Contact } from '../../shared/contact.ts';
import { counted } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import type { Paged } from '../api/use-paged.ts';
import { Allowed } from '../components/allowed.tsx';
import { ConfirmButton } from '../components/confirm-button.tsx';
import { ContactDialog } from '../components/contacts/contact-dialog.tsx';
import { searchContacts } from '../components/contacts/search-contacts.ts';
import { useContacts } from '../components/contacts/use-names.ts';
import { Copyable } from '../components/copyable.tsx';
import { Empty } from '../components/empty.tsx';
import { DialogButton } from '../components/form/dialog-button.tsx';
import { Prose } from '../components/prose.tsx';
import { SearchBox } from '../components/search-box.tsx';
import type { Column } from '../components/table/column.ts';
import { PagedTable } from '../components/table/paged-table.tsx';
import { ROW_BUTTON } from '../components/table/row-button.ts';
import { RowLink } from '../components/table/row-link.tsx';
import { paths } from '../routing/paths.ts';
import { useQueryString } from '../routing/use-query-string.ts';
import { AddressBookFiles } from './address-book-files.tsx';

const COLUMNS: readonly Column<Contact>[] = [
  {
    title: 'Name',
    cell: ({ name, address }) => (
      <RowLink href={`${paths.transfers}?search=${address}`}>{name}</RowLink>
    ),
  },
  { title: 'Address', width: 390, cell: ({ address }) => <Copyable value={address} whole /> },
  { title: 'Actions', heading: null, width: 170, cell: (contact) => <Actions {...contact} /> },
];

export function AddressBookTab(): ReactNode {
  const query = useQueryString();
  const search = query.get('search') ?? '';
  const { data: contacts, error, refetch } = useContacts();
  const matches = useMemo(() => contacts && searchContacts(contacts, search), [contacts, search]);

  // The whole book is at hand, so every row is loaded.
  const list: Paged<Contact> = {
    identity: search,
    total: matches?.length ?? null,
    error,
    at: (index) => matches?.[index],
    follow() {},
    retry: refetch,
  };

  return (
    <>
      <Group gap={12} wrap="nowrap">
        <SearchBox label="Search the address book" placeholder="Name or address" />
        <Text c="dimmed" role="status" mr="auto">
          {matches?.length ? counted(matches.length, 'address', 'addresses') : null}
        </Text>
        <AddressBookFiles isEmpty={!contacts?.length} />
        <Allowed to="payees">
          <DialogButton variant="filled" dialog={(close) => <ContactDialog onClose={close} />}>
            Add an address
          </DialogButton>
        </Allowed>
      </Group>

      <PagedTable
        label="Address book"
        list={list}
        columns={COLUMNS}
        keyOf={({ address }) => address}
        empty={
          contacts?.length ? (
            <Empty icon={SearchX} title="No address matches">
              Try part of a name or an address.
            </Empty>
          ) : (
            <Empty icon={BookUser} title="The address book is empty">
              Add those whom you pay. Their names then show on every screen, and any address that
              only looks like theirs is pointed out before you send.
            </Empty>
          )
        }
      />
    </>
  );
}

function Actions({ address, name }: Contact): ReactNode {
  const api = useApi();

  return (
    <Group gap={4} justify="flex-end" wrap="nowrap">
      <Allowed to="payees">
        <DialogButton
          {...ROW_BUTTON}
          aria-label={`Rename ${name}`}
          dialog={(close) => <ContactDialog address={address} onClose={close} />}
        >
          Rename
        </DialogButton>
        <ConfirmButton
          trigger={{ ...ROW_BUTTON, 'aria-label': `Remove ${name}` }}
          label="Remove"
          question={`Remove ${name}?`}
          confirm="Remove the name"
          perform={() => api.contacts.remove.call({ address })}
        >
          <Prose>{address}</Prose> will show without a name. Its transfers stay as they are.
        </ConfirmButton>
      </Allowed>
    </Group>
  );
}
