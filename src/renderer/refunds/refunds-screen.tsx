import { Button, Group, Tabs } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { RECLAIM_STATES } from '../../shared/transfer-state.ts';
import { Allowed } from '../components/allowed.tsx';
import { SafeFiles } from '../components/safe-files.tsx';
import { Screen } from '../components/screen.tsx';
import { RemedyDialog } from '../remedies/remedy-dialog.tsx';
import { useQueryString } from '../routing/use-query-string.ts';
import { ReclaimTab } from './reclaim-tab.tsx';
import { ReclaimTable } from './reclaim-table.tsx';
import { RefundDialog } from './refund-dialog.tsx';
import classes from './refunds.module.css';
import { ResendDialog } from './resend-dialog.tsx';
import { useReclaimable } from './use-reclaimable.ts';
import { useSelection } from './use-selection.ts';

export function RefundsScreen(): ReactNode {
  const query = useQueryString();
  const state = RECLAIM_STATES.find((known) => known === query.get('state')) ?? 'now';
  const refundable = useReclaimable('now').data?.transfers ?? 0;

  const selected = useSelection();
  const [refunding, setRefunding] = useState<{ ids?: string[] } | null>(null);
  const [resending, setResending] = useState<string[] | null>(null);
  const [cancelling, setCancelling] = useState<string | null>(null);

  const refundButton = state === 'now' && refundable > 0 && (
    <Group gap="xs">
      {selected.size > 0 && (
        <Allowed to="plan">
          <Button variant="default" onClick={() => setResending([...selected])}>
            Resend {selected.size} selected…
          </Button>
        </Allowed>
      )}
      <Button onClick={() => setRefunding(selected.size > 0 ? { ids: [...selected] } : {})}>
        {selected.size > 0 ? `Simulate ${selected.size} selected` : 'Simulate all refunds'}
      </Button>
    </Group>
  );

  return (
    <Screen title="Refunds" actions={refundButton}>
      <SafeFiles batch={null} />
      <Tabs
        value={state}
        onChange={(next) => query.replace({ state: next })}
        variant="none"
        keepMounted={false}
        classNames={{ root: classes.tabs, list: classes.list, panel: classes.panel }}
      >
        <Tabs.List aria-label="Money that is due back">
          {RECLAIM_STATES.map((each) => (
            <ReclaimTab key={each} state={each} />
          ))}
        </Tabs.List>

        {RECLAIM_STATES.map((each) => (
          <Tabs.Panel key={each} value={each}>
            <ReclaimTable
              state={each}
              selected={selected}
              onRefund={(id) => setRefunding({ ids: [id] })}
              onCancel={setCancelling}
            />
          </Tabs.Panel>
        ))}
      </Tabs>

      {refunding && <RefundDialog ids={refunding.ids} onClose={() => setRefunding(null)} />}
      {resending && <ResendDialog of={{ ids: resending }} onClose={() => setResending(null)} />}
      {cancelling && (
        <RemedyDialog id={cancelling} step="cancel-intent" onClose={() => setCancelling(null)} />
      )}
    </Screen>
  );
}
