import { useSet } from '@mantine/hooks';
import type { ReactNode } from 'react';
import type { Diagnosed } from '../../shared/investigation.ts';
import { useRails } from '../api/rails.ts';
import { Address } from '../components/address.tsx';
import { Amount } from '../components/amount.tsx';
import type { Column } from '../components/table/column.ts';
import { RowLink } from '../components/table/row-link.tsx';
import { ShortTable } from '../components/table/short-table.tsx';
import { selectColumn } from '../refunds/reclaim-table.tsx';
import { TransferRoute } from '../transfers/columns.tsx';
import { nameOf } from '../transfers/transfer-link.tsx';
import { TransferStatus } from '../transfers/transfer-status.tsx';
import { SharedCauses } from './shared-causes.tsx';
import { titleOf } from './titles.ts';

type Props = { transfers: readonly Diagnosed[]; hrefOf(id: string): string };

/** A table, since one transaction or wallet can match many transfers. */
export function FoundTable({ transfers, hrefOf }: Props): ReactNode {
  const selected = useSet<string>();
  const viewOf = useRails();
  if (transfers.length === 0) return null;

  const columns: Column<Diagnosed>[] = [
    selectColumn(selected),
    {
      title: 'Transfer',
      cell: (each) => <RowLink href={hrefOf(each.id)}>{nameOf(each)}</RowLink>,
    },
    { title: 'Amount', align: 'right', cell: (each) => <Amount of={each} /> },
    { title: 'Recipient', cell: ({ recipient }) => <Address of={recipient} /> },
    { title: 'Route', cell: (each) => <TransferRoute transfer={each} /> },
    { title: 'Status', cell: (each) => <TransferStatus transfer={each} /> },
    { title: 'Diagnosis', cell: ({ diagnosis, rail }) => titleOf(diagnosis, viewOf(rail)).label },
  ];
  return (
    <>
      <SharedCauses
        transfers={transfers}
        selected={transfers.filter(({ id }) => selected.has(id))}
      />
      <ShortTable
        label="Transfers that were found"
        columns={columns}
        rows={transfers}
        keyOf={({ id }) => id}
      />
    </>
  );
}
