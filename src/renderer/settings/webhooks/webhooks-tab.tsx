import { Group, Stack, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { WebhookView } from '../../../shared/webhooks.ts';
import { withCommas } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { useMay } from '../../api/me.ts';
import { ConfirmButton } from '../../components/confirm-button.tsx';
import { Failure } from '../../components/failure.tsx';
import { DialogButton } from '../../components/form/dialog-button.tsx';
import type { Column } from '../../components/table/column.ts';
import { ROW_BUTTON } from '../../components/table/row-button.ts';
import { ShortTable } from '../../components/table/short-table.tsx';
import { Tag } from '../../components/tag.tsx';
import { Topic } from '../topic.tsx';
import { AddWebhookDialog } from './add-webhook-dialog.tsx';
import { DeliveryLog, LOG_REFRESH_MS } from './delivery-log.tsx';

const COLUMNS: readonly Column<WebhookView>[] = [
  { title: 'Address', cell: ({ url, id }) => <span title={id}>{url}</span> },
  { title: 'Kind', cell: ({ kind }) => (kind === 'slack' ? 'Slack' : 'Signed JSON') },
  {
    title: 'Events',
    cell: ({ events }) => (
      <Stack gap={2} py={6}>
        {events.map((each) => (
          <div key={each}>{each === '*' ? 'All' : each}</div>
        ))}
      </Stack>
    ),
  },
  { title: 'State', cell: (webhook) => <State {...webhook} /> },
  { title: 'Waiting', align: 'right', cell: ({ waiting }) => withCommas(waiting) },
  { title: 'Actions', heading: null, cell: (webhook) => <Actions webhook={webhook} /> },
];

export function WebhooksTab(): ReactNode {
  const enabled = useMay('administer');
  const { data: webhooks, error } = useQuery(
    useApi().webhooks.list.queryOptions({ enabled, refetchInterval: LOG_REFRESH_MS }),
  );

  return (
    <Topic
      title="Webhooks"
      about="Tell another system of each transfer, batch and approval, or send alerts to Slack. They are sent while a desk or a server is running."
      action={
        <DialogButton dialog={(close) => <AddWebhookDialog onClose={close} />}>
          Add a webhook
        </DialogButton>
      }
    >
      <Failure title="The webhooks could not be read" error={error} />
      {!enabled && <Text c="dimmed">Only an admin can see the webhooks.</Text>}
      {webhooks?.length === 0 && (
        <Text c="dimmed">
          There are none. Add one to hear of an overdue transfer, low gas or a waiting approval.
        </Text>
      )}
      {webhooks && webhooks.length > 0 && (
        <ShortTable label="Webhooks" columns={COLUMNS} rows={webhooks} keyOf={({ id }) => id} />
      )}
    </Topic>
  );
}

function State({ disabled, failing }: WebhookView): ReactNode {
  if (disabled) return <Tag label="Disabled" tone="bad" hint={disabled} />;
  if (failing === 0) return <Tag label="On" tone="good" />;
  return (
    <Tag label="Failing" tone="warn" hint="Waybill keeps trying. Deliveries shows each answer." />
  );
}

function Actions({ webhook }: { webhook: WebhookView }): ReactNode {
  const api = useApi();
  const { id, url } = webhook;

  return (
    <Group gap={4} justify="flex-end" wrap="nowrap">
      <DialogButton
        {...ROW_BUTTON}
        aria-label={`Deliveries to ${url}`}
        dialog={(close) => <DeliveryLog webhook={webhook} onClose={close} />}
      >
        Deliveries
      </DialogButton>
      <ConfirmButton
        trigger={{ ...ROW_BUTTON, 'aria-label': `Remove ${url}` }}
        label="Remove"
        question="Remove this webhook?"
        confirm="Remove the webhook"
        perform={() => api.webhooks.remove.call({ id })}
      >
        Nothing more is sent to {url}. Its waiting messages and its delivery log are deleted.
      </ConfirmButton>
    </Group>
  );
}
