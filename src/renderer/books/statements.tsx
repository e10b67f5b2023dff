import { Anchor, Text } from '@mantine/core';
import { BookOpenCheck } from 'lucide-react';
import { lazy, type ReactNode, Suspense } from 'react';
import { Link } from 'wouter';
import { type MonthView, periodOf } from '../../shared/statement.ts';
import { properName } from '../../shared/words.ts';
import { Amount } from '../components/amount.tsx';
import { Empty } from '../components/empty.tsx';
import { Figure, Figures } from '../components/figures.tsx';
import { Section } from '../components/section.tsx';
import type { Column } from '../components/table/column.ts';
import { RowLink } from '../components/table/row-link.tsx';
import { ShortTable } from '../components/table/short-table.tsx';
import { Time } from '../components/time.tsx';
import { useQueryString } from '../routing/use-query-string.ts';
import { Lines } from './lines.tsx';

const MonthCharts = lazy(() => import('./month-charts.tsx'));

type Balances = MonthView['balances'][number];

const AMOUNTS = {
  opening: 'Opening',
  moneyIn: 'In',
  moneyOut: 'Out',
  closing: 'Closing',
} as const;
const AMOUNT_KEYS = ['opening', 'moneyIn', 'moneyOut', 'closing'] as const;

function keyOf({ holder, chainId, token }: Balances): string {
  return `${holder} ${chainId} ${token}`;
}

function titleOf({ account, chain, token }: Balances): string {
  return `${account}, ${token} on ${properName(chain)}`;
}

export function Statements({ view: { month, months, balances } }: { view: MonthView }): ReactNode {
  const query = useQueryString();
  const chosen = balances.find((each) => keyOf(each) === query.get('of'));
  if (chosen) return <Statement month={month} balances={chosen} />;

  const used = balances.filter((each) => AMOUNT_KEYS.some((key) => each[key] !== 0n));
  if (used.length === 0)
    return (
      <Empty icon={BookOpenCheck} title="No account held or moved anything in this month">
        A movement appears here once its block is final.
      </Empty>
    );

  const columns: Column<Balances>[] = [
    {
      title: 'Statement',
      cell: (each) => <RowLink href={query.hrefWith({ of: keyOf(each) })}>{titleOf(each)}</RowLink>,
    },
    ...AMOUNT_KEYS.map(
      (key): Column<Balances> => ({
        title: AMOUNTS[key],
        align: 'right',
        cell: (each) =>
          each[key] !== 0n || key === 'opening' || key === 'closing' ? (
            // The row's title names the token, which leaves room for exact amounts.
            <Amount of={{ ...each, token: '', amount: each[key] }} />
          ) : null,
      }),
    ),
    { title: 'Checked', cell: ({ checkedAt }) => <Time at={checkedAt} /> },
  ];

  return (
    <>
      <Suspense>
        <MonthCharts months={months} />
      </Suspense>
      <ShortTable label="Statements" columns={columns} rows={used} keyOf={keyOf} wraps />
    </>
  );
}

function Statement({ month, balances }: { month: string; balances: Balances }): ReactNode {
  const { holder, chainId, token, checkedAt, isOpeningDerived } = balances;
  const back = (
    <Anchor component={Link} href={useQueryString().hrefWith({ of: null })}>
      All statements
    </Anchor>
  );

  return (
    <>
      <Section title={titleOf(balances)} action={back}>
        <Figures>
          {AMOUNT_KEYS.map((key) => (
            <Figure key={key} label={AMOUNTS[key]}>
              <Amount of={{ ...balances, amount: balances[key] }} />
            </Figure>
          ))}
        </Figures>
        <Text c="dimmed">
          The month is in UTC. Last checked against the chain: <Time at={checkedAt} />.
          {isOpeningDerived &&
            ' The node had no balance for the start of the books, so that was worked back from a later one.'}
        </Text>
      </Section>
      <Lines
        filter={{ holder, chainId, token, ...periodOf(month) }}
        empty={<Text c="dimmed">Nothing moved in this month.</Text>}
      />
    </>
  );
}
