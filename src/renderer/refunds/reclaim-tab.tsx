import { Tabs } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Tally } from '../../shared/overview.ts';
import type { Reclaim } from '../../shared/transfer-state.ts';
import { counted } from '../../shared/words.ts';
import { InlineTotals } from '../components/amount.tsx';
import { RECLAIM_WORDS } from './reclaim-states.ts';
import classes from './refunds.module.css';
import { useReclaimable } from './use-reclaimable.ts';

export function ReclaimTab({ state }: { state: Reclaim['state'] }): ReactNode {
  const { data: due, isError } = useReclaimable(state);
  const unread = isError ? 'Unknown' : '…';

  return (
    <Tabs.Tab value={state} className={classes.tab}>
      <div className={classes.label}>
        {RECLAIM_WORDS[state].label}
        {due && due.transfers > 0 && ` · ${counted(due.transfers, 'transfer')}`}
      </div>
      <div className={classes.total}>{due ? totalOf(due) : unread}</div>
    </Tabs.Tab>
  );
}

function totalOf({ transfers, amounts }: Tally): ReactNode {
  return transfers === 0 ? 'Nothing' : <InlineTotals of={amounts} />;
}
