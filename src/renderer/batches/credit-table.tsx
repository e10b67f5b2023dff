import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { type Credit, keyOfCredit } from '../../shared/batch.ts';
import { properName } from '../../shared/words.ts';
import { Amount } from '../components/amount.tsx';
import type { Column } from '../components/table/column.ts';
import { ShortTable } from '../components/table/short-table.tsx';

const COLUMNS: readonly Column<Credit>[] = [
  {
    title: 'Arrives on',
    cell: ({ chain, intoActions }) => (
      <>
        {properName(chain)}
        {intoActions && (
          <Text c="dimmed" size="xs" lh="16px">
            into actions
          </Text>
        )}
      </>
    ),
  },
  {
    title: 'Transfers',
    align: 'right',
    cell: ({ transfers }) => transfers.toLocaleString('en-US'),
  },
  { title: 'Amount', align: 'right', cell: (payout) => <Amount of={payout} /> },
];

/** What arrives, by chain and token. What goes into actions has rows of its own. */
export function CreditTable({ payouts }: { payouts: readonly Credit[] }): ReactNode {
  return (
    <ShortTable
      label="What arrives"
      wraps={payouts.some(({ intoActions }) => intoActions)}
      columns={COLUMNS}
      rows={payouts}
      keyOf={keyOfCredit}
    />
  );
}
