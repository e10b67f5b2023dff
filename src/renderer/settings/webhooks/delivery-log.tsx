import { Checkbox, Group, Modal, Stack, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { DeliveryView, WebhookView } from '../../../shared/webhooks.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { ActionButton } from '../../components/action-button.tsx';
import { Failure } from '../../components/failure.tsx';
import { Notice } from '../../components/notice.tsx';
import type { Column } from '../../components/table/column.ts';
import { ShortTable } from '../../components/table/short-table.tsx';
import { Tag } from '../../components/tag.tsx';
import { Time } from '../../components/time.tsx';
import { useReturnFocus } from '../../components/use-return-focus.ts';

/** A delivery is no event of the journal, so nothing is pushed when one is made. */
export const LOG_REFRESH_MS = 3_000;

const LATEST = 100;

const COLUMNS: readonly Column<DeliveryView>[] = [
  { title: 'Queued', cell: ({ queuedAt }) => <Time at={queuedAt} /> },
  { title: 'Event', cell: ({ type, id }) => <span title={id}>{type}</span> },
  { title: 'About', cell: ({ type, subject }) => subject.replace(type, '') },
  { title: 'State', cell: (delivery) => <State {...delivery} /> },
  { title: 'Attempts', align: 'right', cell: ({ attempts }) => attempts },
  { title: 'Last answer', cell: ({ result }) => result },
];

const NEXT_TRY: Column<DeliveryView> = {
  title: 'Next try',
  cell: ({ dueAt }) => dueAt && <Time at={dueAt} />,
};

function State({ dueAt, attempts }: DeliveryView): ReactNode {
  if (dueAt === null) return <Tag label="Delivered" tone="good" />;
  return attempts > 0 ? (
    <Tag label="Failing" tone="warn" />
  ) : (
    <Tag label="Waiting" tone="neutral" />
  );
}

type Props = { webhook: WebhookView; onClose(): void };

export function DeliveryLog({
  webhook: { id, url, disabled, waiting },
  onClose,
}: Props): ReactNode {
  const api = useApi();
  const [failing, setFailing] = useState(false);
  const { data: deliveries, error } = useQuery(
    api.webhooks.deliveries.queryOptions({
      input: { id, limit: LATEST, failing },
      refetchInterval: LOG_REFRESH_MS,
    }),
  );
  const retry = useAction(() => api.webhooks.retry.call({ id }));
  useReturnFocus();

  return (
    <Modal opened onClose={onClose} title={`Deliveries to ${url}`} size={1100}>
      <Stack>
        {disabled && (
          <Notice tone="bad" title="This webhook is disabled">
            {disabled} Once it is enabled, it is sent every event that it missed.
          </Notice>
        )}
        <Group justify="space-between">
          <Checkbox
            label="Only those that are failing"
            checked={failing}
            onChange={({ target }) => setFailing(target.checked)}
          />
          <ActionButton action={retry} variant="default" disabled={!disabled && waiting === 0}>
            {disabled ? 'Enable it' : 'Retry now'}
          </ActionButton>
        </Group>
        <Failure title="That did not work" error={error ?? retry.error} />
        {deliveries?.length === 0 && <Text c="dimmed">There are none.</Text>}
        {deliveries && deliveries.length > 0 && (
          <ShortTable
            label="Deliveries"
            columns={disabled ? COLUMNS : [...COLUMNS, NEXT_TRY]}
            rows={deliveries}
            keyOf={(each) => each.id}
          />
        )}
        {deliveries?.length === LATEST && <Text c="dimmed">These are the latest {LATEST}.</Text>}
      </Stack>
    </Modal>
  );
}
