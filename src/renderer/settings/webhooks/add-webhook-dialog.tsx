import { Button, Group, Modal, NativeSelect, Stack, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { parseEvents, type WebhookKind } from '../../../shared/webhooks.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { Copyable } from '../../components/copyable.tsx';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { useFields } from '../../components/form/use-fields.ts';

type Values = { url: string; kind: WebhookKind | undefined; events: string[] | undefined };

const KINDS = [
  { value: '', label: 'Signed JSON, or text if the address is Slack’s' },
  { value: 'slack', label: 'Text, as Slack takes it' },
];

export function AddWebhookDialog({ onClose }: { onClose(): void }): ReactNode {
  const api = useApi();
  const fields = useFields<Values>({
    url: { initial: '', parse: (value) => (value ? { value } : { error: 'Give its address.' }) },
    kind: { initial: '', parse: (text) => ({ value: text === 'slack' ? text : undefined }) },
    events: {
      initial: '',
      parse: (text) => (text ? parseEvents(text.split(',')) : { value: undefined }),
    },
  });
  const add = useAction(
    (values: Values) => api.webhooks.add.call(values),
    ({ secret }) => secret === null && onClose(),
  );

  if (add.result?.secret) return <SecretDialog secret={add.result.secret} onClose={onClose} />;

  return (
    <FormDialog
      title="Add a webhook"
      submit="Add the webhook"
      fields={fields}
      action={add}
      onClose={onClose}
    >
      <TextInput
        label="URL"
        placeholder="https://"
        autoComplete="off"
        data-autofocus
        {...fields.bind('url')}
      />
      <NativeSelect label="Format" data={KINDS} {...fields.bind('kind')} />
      <TextInput
        label="Events"
        description="Types or groups, with commas between them. Left empty, Slack gets the alerts, and any other gets everything."
        placeholder="transfer.delivered, batch.*, approval.*, alert.*"
        {...fields.bind('events')}
      />
    </FormDialog>
  );
}

function SecretDialog({ secret, onClose }: { secret: string; onClose(): void }): ReactNode {
  return (
    <Modal
      opened
      onClose={onClose}
      title="The webhook is added"
      size={520}
      closeOnClickOutside={false}
      closeOnEscape={false}
    >
      <Stack>
        <Text>
          The other system checks each message with this secret. Copy it now, since it cannot be
          shown again.
        </Text>
        <Copyable value={secret} whole />
        <Group justify="flex-end">
          <Button onClick={onClose}>Done</Button>
        </Group>
      </Stack>
    </Modal>
  );
}
