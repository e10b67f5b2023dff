import type { ReactNode } from 'react';
import { type Money, sum } from '../../../shared/amount.ts';
import type { Debit, GasCost, Review } from '../../../shared/batch.ts';
import { breakdownOf, purposeOf } from '../../../shared/funds.ts';
import { properName } from '../../../shared/words.ts';
import { Amount } from '../../components/amount.tsx';
import type { Column } from '../../components/table/column.ts';
import { ShortTable } from '../../components/table/short-table.tsx';
import { Tag } from '../../components/tag.tsx';
import { CreditTable } from '../credit-table.tsx';
import classes from './balance-preview.module.css';

type Balance = Omit<Debit, 'fees'> & { label: string };
/** A native fee is part of the gas row above it, and has no balance of its own. */
type Part = Money & { chain: string; label: string };
type Leaving = Balance | Part;

const COLUMNS: readonly Column<Leaving>[] = [
  {
    title: 'Leaves from',
    cell: (row) =>
      'before' in row ? row.label : <span className={classes.part}>{row.label}</span>,
  },
  {
    title: 'Balance before',
    align: 'right',
    cell: (row) => 'before' in row && <Amount of={{ ...row, amount: row.before }} />,
  },
  {
    title: 'Change',
    align: 'right',
    cell: (row) =>
      'before' in row ? (
        <Amount of={{ ...row, amount: -row.amount }} />
      ) : (
        <span className={classes.part}>
          <Amount of={row} />
        </span>
      ),
  },
  {
    title: 'Balance after',
    align: 'right',
    cell: (row) => 'after' in row && <After balance={row} />,
  },
];

/** What leaves the account, beside what arrives. */
export function BalancePreview({ review }: { review: Review }): ReactNode {
  const tokens = review.outflows.map((outflow) => ({
    ...outflow,
    label: properName(outflow.chain),
  }));

  return (
    <div className={classes.preview}>
      <ShortTable
        label="What leaves"
        columns={COLUMNS}
        rows={[...tokens, ...review.gas.filter(({ bySafe }) => !bySafe).flatMap(gasLeaving)]}
        keyOf={({ chain, token, label }) => `${chain} ${token} ${label}`}
      />
      <CreditTable payouts={review.payouts} />
    </div>
  );
}

function After({ balance }: { balance: Balance }): ReactNode {
  if (balance.after >= 0n) return <Amount of={{ ...balance, amount: balance.after }} />;

  return (
    <>
      <Tag label="Short by" tone="bad" />{' '}
      <Amount of={{ ...balance, amount: -balance.after }} tone="bad" />
    </>
  );
}

function gasLeaving(cost: GasCost): Leaving[] {
  const { chain, balance, kept = 0n } = cost;
  const left = balance - cost.amount;
  const label = `${properName(chain)} ${purposeOf(cost)}, at most`;
  const named = breakdownOf(cost);
  const rest = cost.amount - sum(named.map(({ amount }) => amount));
  const parts =
    named.length > 0 && rest > 0n ? [...named, { name: 'Network fee', amount: rest }] : named;

  return [
    { ...cost, label, before: balance, after: left < kept ? left - kept : left },
    ...parts.map(({ name, amount }) => ({ ...cost, label: name, amount })),
  ];
}
