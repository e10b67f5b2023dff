import { ActionIcon, Group, Text, Tooltip } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { LogOut } from 'lucide-react';
import type { ReactNode } from 'react';
import { useMe } from '../api/me.ts';
import { Refusal } from '../sign-in/fields.tsx';
import { signOut } from '../sign-in/requests.ts';
import { restart } from '../sign-in/restart.ts';
import { isTeamPage } from '../sign-in/session.ts';

export function WhoAmI(): ReactNode {
  const { name, roles, isTeam } = useMe();
  const leave = useMutation({ mutationFn: signOut, onSuccess: () => restart('') });
  if (!isTeam) return null;

  return (
    <>
      <Refusal title="You are still signed in" error={leave.error} />
      <Group
        component="section"
        aria-label="You"
        gap="xs"
        pl={8}
        wrap="nowrap"
        justify="space-between"
      >
        <div style={{ minWidth: 0 }}>
          <Text fw={600} truncate title={name}>
            {name}
          </Text>
          <Text size="xs" c="dimmed" truncate title={roles.join(', ')}>
            {roles.join(', ')}
          </Text>
        </div>
        {isTeamPage() && (
          <Tooltip label="Sign out">
            <ActionIcon
              aria-label="Sign out"
              variant="default"
              loading={leave.isPending}
              onClick={() => leave.mutate()}
            >
              <LogOut size={14} />
            </ActionIcon>
          </Tooltip>
        )}
      </Group>
    </>
  );
}
