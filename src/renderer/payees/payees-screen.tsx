import { Group, Text } from '@mantine/core';
import { BookUser, SearchX } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import { foldName } from '../../shared/contact.ts';
import { visible } from '../../shared/parsed.ts';
import type { PayeeView } from '../../shared/payee.ts';
import { counted } from '../../shared/words.ts';
import type { Paged } from '../api/use-paged.ts';
import { Allowed } from '../components/allowed.tsx';
import { Copyable } from '../components/copyable.tsx';
import { Empty } from '../components/empty.tsx';
import { DialogButton } from '../components/form/dialog-button.tsx';
import { Screen } from '../components/screen.tsx';
import { SearchBox } from '../components/search-box.tsx';
import type { Column } from '../components/table/column.ts';
import { PagedTable } from '../components/table/paged-table.tsx';
import { RowLink } from '../components/table/row-link.tsx';
import { Tag } from '../components/tag.tsx';
import { asSearched } from '../format/pasted.ts';
import { paths } from '../routing/paths.ts';
import { useQueryString } from '../routing/use-query-string.ts';
import { PayeeDialog } from './payee-dialog.tsx';
import { PayeeFiles } from './payee-files.tsx';
import { Unconfirmed } from './unconfirmed.tsx';
import { usePayees } from './use-payees.ts';
import { placeOf } from './words.ts';

const COLUMNS: readonly Column<PayeeView>[] = [
  { title: 'Name', cell: ({ id, name }) => <RowLink href={paths.payee(id)}>{name}</RowLink> },
  {
    title: 'Category',
    width: 160,
    cell: ({ category }) => <Text truncate>{visible(category ?? '')}</Text>,
  },
  {
    title: 'Takes money on',
    width: 220,
    cell: ({ addresses }) => <Text truncate>{addresses.map(placeOf).join(', ')}</Text>,
  },
  {
    title: 'Address',
    width: 150,
    cell: ({ addresses: [first] }) => first && <Copyable value={first.address} />,
  },
  { title: 'State', width: 110, cell: (payee) => <State {...payee} /> },
];

export function PayeesScreen(): ReactNode {
  const search = useQueryString().get('search') ?? '';
  const { data: payees, error, refetch } = usePayees();
  const matches = useMemo(() => payees?.filter(matching(search)), [payees, search]);

  // The whole book is at hand, so every row is loaded.
  const list: Paged<PayeeView> = {
    identity: search,
    total: matches?.length ?? null,
    error,
    at: (index) => matches?.[index],
    follow() {},
    retry: refetch,
  };

  return (
    <Screen
      title="Payees"
      actions={
        <>
          <PayeeFiles isEmpty={!payees?.length} />
          <Allowed to="payees">
            <DialogButton variant="filled" dialog={(close) => <PayeeDialog onClose={close} />}>
              Add a payee
            </DialogButton>
          </Allowed>
        </>
      }
    >
      <Unconfirmed />
      <Group gap={12} wrap="nowrap">
        <SearchBox label="Search the payees" placeholder="Name, category or address" />
        <Text c="dimmed" role="status">
          {matches?.length ? counted(matches.length, 'payee') : null}
        </Text>
      </Group>
      <PagedTable
        label="Payees"
        list={list}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        empty={
          payees?.length ? (
            <Empty icon={SearchX} title="No payee matches">
              Try part of a name or an address.
            </Empty>
          ) : (
            <Empty icon={BookUser} title="There are no payees yet">
              Add those whom you pay, or import a file with the columns name, address, chain and
              token. A row of a payout file then needs only a name and an amount.
            </Empty>
          )
        }
      />
    </Screen>
  );
}

function matching(search: string): (payee: PayeeView) => boolean {
  const sought = foldName(asSearched(search.trim()));
  return ({ name, category, addresses }) =>
    [name, category ?? '', ...addresses.map(({ address }) => address)].some((text) =>
      foldName(text).includes(sought),
    );
}

function State({ addresses }: PayeeView): ReactNode {
  const awaits = addresses.find((each) => each.awaits)?.awaits;
  if (awaits) return <Tag label="Waiting" tone="warn" hint={`An address needs ${awaits}.`} />;
  return addresses.every(({ verified }) => verified) && <Tag label="Verified" tone="good" />;
}
