import type { ReactNode } from 'react';
import type { Diagnosed } from '../../shared/investigation.ts';
import { useRails } from '../api/rails.ts';
import { Address } from '../components/address.tsx';
import { Amount } from '../components/amount.tsx';
import type { Column } from '../components/table/column.ts';
import { RowLink } from '../components/table/row-link.tsx';
import { ShortTable } from '../components/table/short-table.tsx';
import { useQueryString } from '../routing/use-query-string.ts';
import { TransferRoute } from '../transfers/columns.tsx';
import { nameOf } from '../transfers/transfer-link.tsx';
import { TransferStatus } from '../transfers/transfer-status.tsx';
import { titleOf } from './titles.ts';

/** A table, since one transaction or wallet can match many transfers. */
export function FoundTable({ transfers }: { transfers: readonly Diagnosed[] }): ReactNode {
  const query = useQueryString();
  const viewOf = useRails();
  if (transfers.length === 0) return null;

  const columns: Column<Diagnosed>[] = [
    {
      title: 'Transfer',
      cell: (each) => <RowLink href={query.hrefWith({ case: each.id })}>{nameOf(each)}</RowLink>,
    },
    { title: 'Amount', align: 'right', cell: (each) => <Amount of={each} /> },
    { title: 'Recipient', cell: ({ recipient }) => <Address of={recipient} /> },
    { title: 'Route', cell: (each) => <TransferRoute transfer={each} /> },
    { title: 'Status', cell: (each) => <TransferStatus transfer={each} /> },
    { title: 'Diagnosis', cell: ({ diagnosis, rail }) => titleOf(diagnosis, viewOf(rail)).label },
  ];
  return (
    <ShortTable
      label="Transfers that were found"
      columns={columns}
      rows={transfers}
      keyOf={({ id }) => id}
    />
  );
}
