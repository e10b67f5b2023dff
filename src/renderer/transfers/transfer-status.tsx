import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { describeDismissal } from '../../shared/dismissal.ts';
import { isStoppedBy } from '../../shared/parts.ts';
import type { TransferView } from '../../shared/views.ts';
import { Tag } from '../components/tag.tsx';
import { DISCARDED_BADGE, STATUS_BADGES } from '../format/statuses.ts';

export function TransferStatus({ transfer }: { transfer: TransferView }): ReactNode {
  const discarded = transfer.stages.some(({ name }) => name === 'discarded');
  const badge = discarded ? DISCARDED_BADGE : STATUS_BADGES[transfer.status];
  const awaits = transfer.part?.awaits;

  return (
    <Group gap={4} wrap="nowrap">
      <Tag {...badge} hint={transfer.summary} />
      {transfer.resending && !transfer.resentAs && (
        <Tag label="Retrying" tone="active" hint={transfer.summary} />
      )}
      {transfer.resentAs && (
        <Tag label="Replaced" tone="neutral" hint="A later transfer has taken over this payment." />
      )}
      {transfer.status === 'refundable' && transfer.resendAdvice?.verdict === 'wait' && (
        <Tag label="May arrive" tone="warn" hint={transfer.resendAdvice.reason} />
      )}
      {transfer.paidByRefund && <Tag label="To recipient" tone="warn" hint={transfer.summary} />}
      {transfer.dismissal && !transfer.resentAs && (
        <Tag label="Dismissed" tone="neutral" hint={describeDismissal(transfer.dismissal)} />
      )}
      {awaits && (
        <Tag
          label={`${isStoppedBy(awaits) ? 'Stopped by' : 'After'} part ${awaits.index + 1}`}
          tone={isStoppedBy(awaits) ? 'warn' : 'neutral'}
          hint={transfer.summary}
        />
      )}
      {transfer.held && <Tag label="Held" tone="warn" hint={transfer.held} />}
      {transfer.stale && <Tag label="Stale" tone="warn" hint={transfer.staleReason ?? undefined} />}
    </Group>
  );
}
