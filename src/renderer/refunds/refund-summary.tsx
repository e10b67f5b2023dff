import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { spokenTotal, sum } from '../../shared/amount.ts';
import { grouped } from '../../shared/collections.ts';
import type { RefundPreview } from '../../shared/views.ts';
import { counted, properName } from '../../shared/words.ts';
import { Address } from '../components/address.tsx';
import { Amount } from '../components/amount.tsx';
import { Notice } from '../components/notice.tsx';
import { ShowMore } from '../components/show-more.tsx';
import type { Column } from '../components/table/column.ts';
import { ShortTable } from '../components/table/short-table.tsx';
import { RefundedTransfers } from './refunded-transfers.tsx';

type Refund = RefundPreview['refunds'][number];

const COLUMNS: readonly Column<Refund>[] = [
  { title: 'Returns to', cell: ({ to }) => <Address of={to} whole /> },
  { title: 'Chain', cell: ({ chain }) => properName(chain) },
  { title: 'Amount', align: 'right', cell: (total) => <Amount of={total} signed tone="good" /> },
];

/** What the simulation brought back to each account, and what that costs. */
export function RefundSummary({
  preview: { refunds, refusals, gas, troubles },
}: {
  preview: RefundPreview;
}): ReactNode {
  if (refunds.length === 0) {
    // A failed look-up does not mean that nothing is owed: a chain that is down may still hold
    // money.
    return troubles.length > 0 ? (
      <Text>
        No refund could be prepared, and no money moved. Try again once the chains answer.
      </Text>
    ) : (
      <Text>
        {refusals.length > 0 ? 'No refund can be sent now.' : 'There is nothing to refund.'}
      </Text>
    );
  }

  const totals = grouped(refunds, keyOf).map((group) => ({
    ...group[0],
    amount: sum(group.map(({ amount }) => amount)),
  }));
  const { byKeys = [], bySafes = [] } = Object.groupBy(gas, ({ bySafe }) =>
    bySafe ? 'bySafes' : 'byKeys',
  );
  const signaturesOf = (costs: typeof gas): number =>
    costs.reduce((count, cost) => count + cost.signatures, 0);
  const unsimulated = refunds.filter(({ simulated }) => !simulated).length;
  const foreign = refunds.filter((refund) => refund.foreign);

  return (
    <>
      <ShowMore items={refunds} first={5}>
        {(shown) => <RefundedTransfers refunds={shown} />}
      </ShowMore>
      <ShortTable label="Simulated refunds" columns={COLUMNS} rows={totals} keyOf={keyOf} />
      <Text c="dimmed">
        {unsimulated === 0 && 'The simulation passed. '}
        {byKeys.length > 0 &&
          `It takes ${counted(signaturesOf(byKeys), 'signature')}, and at most ${spokenTotal(byKeys)} in ${byKeys.some(({ parts }) => parts) ? 'network fees' : 'gas'}. `}
        {bySafes.length > 0 &&
          `A Safe's refunds leave in ${counted(signaturesOf(bySafes), 'file')}, for its owners to execute.`}
      </Text>
      {foreign.length > 0 && (
        <Notice
          tone="warn"
          title={`${spokenTotal(foreign)} goes to its sender, who is no account of this desk`}
        >
          The contract pays nobody else. This desk pays only the gas.
        </Notice>
      )}
      {unsimulated > 0 && (
        <Notice tone="warn" title={`Could not simulate ${counted(unsimulated, 'refund')}`}>
          For those, the amount is what the escrow holds. A refund that fails costs only gas.
        </Notice>
      )}
    </>
  );
}

function keyOf({ to, chain, token }: Refund): string {
  return `${to} ${chain} ${token}`;
}
