import { Button, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Position } from '../../shared/positions.ts';
import { properName } from '../../shared/words.ts';
import { Allowed } from '../components/allowed.tsx';
import { Amount } from '../components/amount.tsx';
import type { Column } from '../components/table/column.ts';
import { ShortTable } from '../components/table/short-table.tsx';
import { MARKET_NAMES } from '../format/markets.ts';

const NO_PRINCIPAL = 'The journal holds no transfer that opened this position.';
const NO_RATE = 'The market gives no way to tell yet.';

const COLUMNS: readonly Column<Position>[] = [
  {
    title: 'Position',
    cell: (position) => (
      <>
        <Text fw={500}>{titleOf(position)}</Text>
        <Text c="dimmed" size="xs">
          {MARKET_NAMES[position.kind]} on {properName(position.chain)}
        </Text>
      </>
    ),
  },
  { title: 'Account', cell: ({ account }) => account },
  {
    title: 'Value',
    align: 'right',
    cell: (position) => <Amount of={{ ...position, amount: position.value }} brief />,
  },
  {
    title: 'Principal',
    align: 'right',
    cell: ({ principal: amount, ...token }) =>
      amount === null ? <Unknown why={NO_PRINCIPAL} /> : <Amount of={{ ...token, amount }} brief />,
  },
  { title: 'Earnings', align: 'right', cell: (position) => <Earnings position={position} /> },
  {
    title: 'Yearly rate',
    align: 'right',
    cell: ({ rateBps }) =>
      rateBps === null ? <Unknown why={NO_RATE} /> : `${(rateBps / 100).toFixed(2)}%`,
  },
];

type Props = { positions: readonly Position[]; onWithdraw(position: Position): void };

export function PositionTable({ positions, onWithdraw }: Props): ReactNode {
  const withdraw: Column<Position> = {
    title: 'Withdraw',
    heading: null,
    align: 'right',
    cell: (position) => {
      const label = position.withdrawing ? 'Withdrawing…' : 'Withdraw';

      return (
        <Allowed to="publish">
          <Button
            variant="default"
            size="xs"
            aria-label={`${label} ${titleOf(position)}`}
            onClick={() => onWithdraw(position)}
          >
            {label}
          </Button>
        </Allowed>
      );
    },
  };

  return (
    <ShortTable
      label="Positions"
      wraps
      columns={[...COLUMNS, withdraw]}
      rows={positions}
      keyOf={({ account, chain, receipt }) => `${account} ${chain} ${receipt}`}
    />
  );
}

function titleOf({ token, market }: Position): string {
  return `${token} in ${market}`;
}

function Earnings({ position: { earnings: amount, ...token } }: { position: Position }): ReactNode {
  if (amount === null) return <Unknown why={NO_PRINCIPAL} />;
  return <Amount of={{ ...token, amount }} brief signed tone={amount > 0n ? 'good' : undefined} />;
}

function Unknown({ why }: { why: string }): ReactNode {
  return (
    <Text span c="dimmed" title={why}>
      Unknown
    </Text>
  );
}
