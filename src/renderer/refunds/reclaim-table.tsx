import { Button, Checkbox } from '@mantine/core';
import { Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Money } from '../../shared/amount.ts';
import type { Reclaim } from '../../shared/transfer-state.ts';
import type { TransferView } from '../../shared/views.ts';
import { Amount } from '../components/amount.tsx';
import { Countdown } from '../components/countdown.tsx';
import { Empty } from '../components/empty.tsx';
import type { Column } from '../components/table/column.ts';
import { PagedTable } from '../components/table/paged-table.tsx';
import { COLUMNS } from '../transfers/columns.tsx';
import { nameOf } from '../transfers/transfer-link.tsx';
import { useTransfers } from '../transfers/use-transfers.ts';
import { RECLAIM_WORDS } from './reclaim-states.ts';

type TransferColumn = Column<TransferView>;

const SHARED: readonly TransferColumn[] = [
  COLUMNS.name,
  { ...COLUMNS.amount, title: 'Due back', cell: (transfer) => <Amount of={dueBack(transfer)} /> },
  COLUMNS.status,
  COLUMNS.recipient,
  COLUMNS.route,
];

const COUNTDOWN: TransferColumn = {
  title: 'Can be reclaimed',
  width: 180,
  cell: ({ from, reclaim }) =>
    reclaim?.early === 'begun'
      ? 'once its proof arrives'
      : reclaim && <Countdown chain={from.chain} until={reclaim.from} />,
};

const NEXT_STEP = { title: 'Next step', heading: null, width: 140, align: 'right' } as const;

type Props = {
  state: Reclaim['state'];
  selected: Set<string>;
  onRefund(id: string): void;
  onCancel(id: string): void;
};

export function ReclaimTable({ state, selected, onRefund, onCancel }: Props): ReactNode {
  const list = useTransfers({ reclaim: state, sort: 'created', direction: 'asc' });
  const { label, emptyTitle, emptyAdvice } = RECLAIM_WORDS[state];

  const columns = {
    now: [selectColumn(selected), ...SHARED, refundColumn(onRefund)],
    // With the recipient too, a narrow window has no room for the transfer's name.
    later: [
      ...SHARED.filter((each) => each !== COLUMNS.recipient),
      COUNTDOWN,
      cancelColumn(onCancel),
    ],
    returning: SHARED,
  }[state];

  return (
    <PagedTable
      label={label}
      list={list}
      columns={columns}
      keyOf={({ id }) => id}
      empty={
        <Empty icon={Undo2} title={emptyTitle}>
          {emptyAdvice}
        </Empty>
      }
    />
  );
}

function dueBack({ from, reclaim }: TransferView): Money {
  return { amount: reclaim?.amount ?? 0n, token: from.token, decimals: from.decimals };
}

export function selectColumn(selected: Set<string>): TransferColumn {
  return {
    title: 'Selected',
    heading: null,
    width: 42,
    cell: (transfer) => (
      <Checkbox
        size="xs"
        aria-label={`Select ${nameOf(transfer)}`}
        checked={selected.has(transfer.id)}
        onChange={({ target }) => selected[target.checked ? 'add' : 'delete'](transfer.id)}
      />
    ),
  };
}

function refundColumn(onRefund: (id: string) => void): TransferColumn {
  return {
    ...NEXT_STEP,
    cell: ({ id }) => (
      <Button variant="default" size="compact-xs" px={8} onClick={() => onRefund(id)}>
        Simulate refund
      </Button>
    ),
  };
}

function cancelColumn(onCancel: (id: string) => void): TransferColumn {
  return {
    ...NEXT_STEP,
    cell: ({ id, reclaim }) =>
      reclaim?.early === 'possible' && (
        <Button variant="default" size="compact-xs" px={8} onClick={() => onCancel(id)}>
          Refund early…
        </Button>
      ),
  };
}
