import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { RefundPreview, TransferView } from '../../shared/views.ts';
import { useApi } from '../api/api.tsx';
import { Address } from '../components/address.tsx';
import { Amount } from '../components/amount.tsx';
import type { Column } from '../components/table/column.ts';
import { ShortTable } from '../components/table/short-table.tsx';
import { nameOf } from '../transfers/transfer-link.tsx';

type Refund = RefundPreview['refunds'][number];

/** The transfers whose money a refund brings back. */
export function RefundedTransfers({ refunds }: { refunds: readonly Refund[] }): ReactNode {
  const ids = refunds.map(({ transfer }) => transfer);
  const { data = [] } = useQuery(useApi().transfers.byIds.queryOptions({ input: { ids } }));
  const byId = new Map<string, TransferView>(data.map((transfer) => [transfer.id, transfer]));

  const columns: Column<Refund>[] = [
    {
      title: 'Transfer',
      cell: ({ transfer: id }) => {
        const transfer = byId.get(id);
        return transfer ? nameOf(transfer) : id;
      },
    },
    {
      title: 'Was for',
      cell: ({ transfer: id }) => {
        const transfer = byId.get(id);
        return transfer && <Address of={transfer.recipient} />;
      },
    },
    { title: 'Comes back', align: 'right', cell: (refund) => <Amount of={refund} /> },
  ];

  return (
    <ShortTable
      label="Transfers to refund"
      columns={columns}
      rows={refunds}
      keyOf={({ transfer }) => transfer}
    />
  );
}
