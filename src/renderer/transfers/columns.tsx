import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { spokenInvoice } from '../../shared/invoice.ts';
import { spokenPart } from '../../shared/parts.ts';
import type { TransferView } from '../../shared/views.ts';
import { counted, properName } from '../../shared/words.ts';
import { useNetwork } from '../api/network.ts';
import { useRail } from '../api/rails.ts';
import { Address } from '../components/address.tsx';
import { Amount, Totals } from '../components/amount.tsx';
import { RailName } from '../components/rail-name.tsx';
import type { Column } from '../components/table/column.ts';
import { Time } from '../components/time.tsx';
import { nativeFeesOfTransfer } from '../format/native-fees.ts';
import { TransferLink } from './transfer-link.tsx';
import { TransferStatus } from './transfer-status.tsx';

/** The columns from which each screen puts its own table of transfers together. */
export const COLUMNS = {
  name: { title: 'Transfer', cell: (transfer) => <TransferLink transfer={transfer} /> },
  amount: {
    title: 'Amount',
    width: 168,
    align: 'right',
    sort: 'amount',
    cell: (transfer) => <Carried transfer={transfer} />,
  },
  fee: {
    title: 'Fee',
    width: 146,
    align: 'right',
    cell: (transfer) => <Fee transfer={transfer} />,
  },
  status: {
    title: 'Status',
    width: 216,
    sort: 'status',
    cell: (transfer) => <TransferStatus transfer={transfer} />,
  },
  recipient: {
    title: 'Recipient',
    width: 140,
    cell: ({ recipient }) => <Address of={recipient} />,
  },
  route: { title: 'Route', width: 164, cell: (transfer) => <TransferRoute transfer={transfer} /> },
  rail: { title: 'Rail', width: 68, cell: ({ rail }) => <RailName of={rail} /> },
  created: {
    title: 'Created',
    width: 120,
    sort: 'created',
    cell: ({ createdAt }) => <Time at={createdAt} />,
  },
} as const satisfies Record<string, Column<TransferView>>;

/** With actions, the amount is what they start from, and not what the recipient gets. */
function Carried({ transfer }: { transfer: TransferView }): ReactNode {
  const aside = asideOf(transfer);

  return (
    <>
      <Amount of={transfer} />
      {aside && (
        <Text c="dimmed" size="xs" lh="16px">
          {aside}
        </Text>
      )}
    </>
  );
}

function Fee({ transfer }: { transfer: TransferView }): ReactNode {
  const tolls = nativeFeesOfTransfer(useNetwork(), transfer);
  const fee = { ...transfer.from, amount: transfer.from.fee };

  if (tolls.length === 0) return <Amount of={fee} />;
  return <Totals of={fee.amount > 0n ? [fee, ...tolls] : tolls} />;
}

function asideOf({ actions, part, riders, invoice }: TransferView): string | null {
  const { comment, item, also, call } = riders;
  if (part) return spokenPart(part).toLowerCase();
  if (invoice?.rates.length) return `for ${spokenInvoice(invoice)}`;
  if (also?.length) return `and ${counted(also.length, 'other asset')}`;
  if (actions) return `into ${counted(actions.list.length, 'action')}`;
  if (call) return 'into a call';
  if (item !== undefined) return `No. ${item}`;
  return comment === undefined ? null : 'with a comment';
}

export function TransferRoute({ transfer }: { transfer: TransferView }): ReactNode {
  const { via } = useRail(transfer.rail);
  const [from, to] = [transfer.from.chain, transfer.chain].map(properName);

  if (transfer.from.chain !== transfer.chain) return `${from} → ${to}`;
  return via ? `${from} → ${via} → ${to}` : to;
}
