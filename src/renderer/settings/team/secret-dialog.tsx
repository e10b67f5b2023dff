import { Button, Group, Modal, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { INVITATION_DAYS } from '../../../shared/team.ts';
import { Copyable } from '../../components/copyable.tsx';

export type Secret = { title: string; invitation?: string; token?: string };

/** Shows an invitation or a token once. Only its button closes it, since it cannot be opened again. */
export function SecretDialog({ secret, onClose }: { secret: Secret; onClose(): void }): ReactNode {
  const { title, invitation, token = '' } = secret;

  return (
    <Modal
      opened
      onClose={onClose}
      title={title}
      size={560}
      closeOnClickOutside={false}
      closeOnEscape={false}
      withCloseButton={false}
    >
      <Stack>
        <Text>
          {invitation
            ? `Whoever holds this link can become the user, so send it to them alone. It works once, within ${INVITATION_DAYS} days.`
            : 'Whoever holds this token can act as its user, so keep it secret.'}{' '}
          Click it to copy it. It cannot be shown again.
        </Text>
        <Text style={{ overflowWrap: 'anywhere' }}>
          <Copyable value={invitation ?? token} whole />
        </Text>
        <Group justify="flex-end">
          <Button onClick={onClose}>I have copied it</Button>
        </Group>
      </Stack>
    </Modal>
  );
}
