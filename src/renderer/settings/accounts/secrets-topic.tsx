import { Group, Text } from '@mantine/core';
import type { ComponentProps, ReactNode } from 'react';
import type { SecretName, SecretPlace, SecretsView } from '../../../shared/secrets.ts';
import { useApi } from '../../api/api.tsx';
import { type Action, useAction } from '../../api/use-action.ts';
import { ActionButton } from '../../components/action-button.tsx';
import { Copyable } from '../../components/copyable.tsx';
import { Failure } from '../../components/failure.tsx';
import { DialogButton } from '../../components/form/dialog-button.tsx';
import { useSecrets } from '../../components/keys/use-secrets.ts';
import type { Column } from '../../components/table/column.ts';
import { ShortTable } from '../../components/table/short-table.tsx';
import { Tag } from '../../components/tag.tsx';
import { Topic } from '../topic.tsx';
import { SecretDialog } from './secret-dialog.tsx';

type Secret = SecretsView['secrets'][number];

const PLACES: Record<SecretPlace, ComponentProps<typeof Tag>> = {
  store: { label: 'In the system’s store', tone: 'good' },
  environment: { label: 'In the environment', tone: 'good' },
  unreadable: {
    label: 'Stored, but unreadable',
    tone: 'warn',
    hint: 'The system’s store would not give it back. Set it again.',
  },
  unset: { label: 'Not set', tone: 'neutral' },
};

const COLUMNS: readonly Column<Secret>[] = [
  { title: 'Secret', cell: ({ title }) => title },
  { title: 'Variable', cell: ({ name }) => <Copyable value={name} whole /> },
  { title: 'Where', cell: ({ place }) => <Tag {...PLACES[place]} /> },
];

export function SecretsTopic(): ReactNode {
  const api = useApi();
  const view = useSecrets();
  const forget = useAction((name: SecretName) => api.secrets.forget.call({ name }));
  if (!view) return null;

  const { refusal, secrets } = view;
  const changes: Column<Secret> = {
    title: 'Change',
    cell: (secret) => <Changes {...secret} canSet={refusal === null} forget={forget} />,
  };

  return (
    <Topic title="Secrets" about="API keys and the PIN. None is shown, or saved with the settings.">
      <ShortTable
        label="Secrets"
        columns={refusal === null || secrets.some(isStored) ? [...COLUMNS, changes] : COLUMNS}
        rows={secrets}
        keyOf={({ name }) => name}
      />
      {refusal && <Text c="dimmed">{refusal} Here, start Waybill with the variable set.</Text>}
      <Failure title="It was not forgotten" error={forget.error} />
    </Topic>
  );
}

type ChangesProps = Secret & { canSet: boolean; forget: Action<SecretName> };

function Changes({ name, title, place, canSet, forget }: ChangesProps): ReactNode {
  return (
    <Group gap={8} wrap="nowrap">
      {canSet && (
        <DialogButton
          size="compact-xs"
          aria-label={`Set the ${title}`}
          dialog={(close) => <SecretDialog name={name} title={title} onClose={close} />}
        >
          Set
        </DialogButton>
      )}
      {isStored({ place }) && (
        <ActionButton
          action={{ ...forget, run: () => forget.run(name) }}
          aria-label={`Forget the ${title}`}
          variant="default"
          size="compact-xs"
        >
          Forget
        </ActionButton>
      )}
    </Group>
  );
}

function isStored({ place }: Pick<Secret, 'place'>): boolean {
  return place === 'store' || place === 'unreadable';
}
