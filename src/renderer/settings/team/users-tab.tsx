import { Group, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { TokenView, User } from '../../../shared/team.ts';
import { useApi } from '../../api/api.tsx';
import { useMay, useMe } from '../../api/me.ts';
import { ConfirmButton } from '../../components/confirm-button.tsx';
import { Failure } from '../../components/failure.tsx';
import { DialogButton } from '../../components/form/dialog-button.tsx';
import type { Column } from '../../components/table/column.ts';
import { ROW_BUTTON } from '../../components/table/row-button.ts';
import { ShortTable } from '../../components/table/short-table.tsx';
import { Tag } from '../../components/tag.tsx';
import { Time } from '../../components/time.tsx';
import { Topic } from '../topic.tsx';
import { type Secret, SecretDialog } from './secret-dialog.tsx';
import { InviteDialog, RolesDialog, TokenDialog } from './user-dialogs.tsx';

type OnSecret = { onSecret(secret: Secret): void };

export function UsersTab(): ReactNode {
  const { data: users = [], error } = useQuery(useApi().users.list.queryOptions());
  const [secret, setSecret] = useState<Secret | null>(null);
  const mayAdminister = useMay('administer');

  const columns: Column<User>[] = [
    {
      title: 'User',
      cell: ({ name, invited }) => (
        <Group gap={8} wrap="nowrap">
          {name} {invited && <Tag tone="neutral" label="Invited" />}
        </Group>
      ),
    },
    { title: 'Email', cell: ({ email }) => email },
    { title: 'Roles', cell: ({ roles }) => roles.join(', ') },
    {
      title: 'Actions',
      align: 'right',
      cell: (user) => <Actions user={user} onSecret={setSecret} />,
    },
  ];

  return (
    <>
      <Topic
        title="Users"
        about="Who can sign in. With two or more admins, granting a role needs a second one."
        action={
          <DialogButton dialog={(close) => <InviteDialog onClose={close} onSecret={setSecret} />}>
            Invite a user
          </DialogButton>
        }
      >
        <Failure title="The users could not be read" error={error} />
        <ShortTable label="Users" columns={columns} rows={users} keyOf={({ id }) => id} />
      </Topic>
      {mayAdminister && <Tokens users={users} onSecret={setSecret} />}
      {secret && <SecretDialog secret={secret} onClose={() => setSecret(null)} />}
    </>
  );
}

function Actions({ user, onSecret }: OnSecret & { user: User }): ReactNode {
  const api = useApi();
  const { name } = user;
  const isMe = useMe().id === user.id;

  async function invite(): Promise<void> {
    const { invitation } = await api.users.invite.call({ name });
    onSecret({ title: `The invitation of ${name}`, invitation });
  }

  return (
    <Group gap={4} justify="flex-end" wrap="nowrap">
      <DialogButton
        {...ROW_BUTTON}
        aria-label={`Roles of ${name}`}
        dialog={(close) => <RolesDialog user={user} onClose={close} />}
      >
        Roles
      </DialogButton>
      {/* It would end this very session, before the link could be copied. */}
      {!isMe && (
        <ConfirmButton
          trigger={{ ...ROW_BUTTON, 'aria-label': `Invite again: ${name}` }}
          label="Invite again"
          question={`Invite ${name} again?`}
          confirm="Create the invitation"
          perform={invite}
        >
          Their sessions end, and their passkey or password is forgotten. Their roles and tokens
          stay.
        </ConfirmButton>
      )}
      <ConfirmButton
        trigger={{ ...ROW_BUTTON, 'aria-label': `Remove ${name}` }}
        label="Remove"
        question={`Remove ${name}?`}
        confirm="Remove the user"
        perform={() => api.users.remove.call({ name })}
      >
        Their sessions and tokens end. The audit trail keeps their name, so nobody else can have it.
      </ConfirmButton>
    </Group>
  );
}

function Tokens({ users, onSecret }: OnSecret & { users: readonly User[] }): ReactNode {
  const api = useApi();
  const { data: tokens, error } = useQuery(api.tokens.list.queryOptions());

  const columns: Column<TokenView>[] = [
    { title: 'Token', cell: ({ name }) => name },
    { title: 'Acts for', cell: ({ user }) => user },
    { title: 'Roles', cell: ({ roles }) => roles.join(', ') },
    { title: 'Created', cell: ({ createdAt }) => <Time at={createdAt} /> },
    { title: 'Expires', cell: ({ expiresAt }) => (expiresAt ? <Time at={expiresAt} /> : 'Never') },
    {
      title: 'Actions',
      align: 'right',
      cell: ({ name }) => (
        <ConfirmButton
          trigger={{ ...ROW_BUTTON, 'aria-label': `Revoke ${name}` }}
          label="Revoke"
          question={`Revoke the token ${name}?`}
          confirm="Revoke the token"
          perform={() => api.tokens.revoke.call({ name })}
        >
          Whatever uses it is refused from its next call.
        </ConfirmButton>
      ),
    },
  ];

  return (
    <Topic
      title="API tokens"
      about="For scripts and back-office systems. Each has at most its user’s roles."
      action={
        <DialogButton
          dialog={(close) => <TokenDialog users={users} onClose={close} onSecret={onSecret} />}
        >
          Create a token
        </DialogButton>
      }
    >
      <Failure title="The tokens could not be read" error={error} />
      {tokens?.length === 0 && <Text c="dimmed">There is no token yet.</Text>}
      {tokens && tokens.length > 0 && (
        <ShortTable label="API tokens" columns={columns} rows={tokens} keyOf={({ name }) => name} />
      )}
    </Topic>
  );
}
