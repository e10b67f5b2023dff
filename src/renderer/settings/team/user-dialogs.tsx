import { NativeSelect } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { nameSchema, type Role, type User } from '../../../shared/team.ts';
import { useApi } from '../../api/api.tsx';
import { useMe } from '../../api/me.ts';
import { useAction } from '../../api/use-action.ts';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { type Field, useFields } from '../../components/form/use-fields.ts';
import { optional, textField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';
import { RoleChoice } from './role-choice.tsx';
import type { Secret } from './secret-dialog.tsx';

type Props = { onClose(): void; onSecret(secret: Secret): void };

const NAME: Field<string> = {
  initial: '',
  parse: (text) =>
    nameSchema.safeParse(text).success
      ? { value: text }
      : { error: "Give up to 60 letters, digits, spaces and . ' _ -" },
};

export function InviteDialog({ onClose, onSecret }: Props): ReactNode {
  const api = useApi();
  const [roles, setRoles] = useState<Role[]>(['viewer']);
  const fields = useFields({
    name: NAME,
    email: optional(textField('', /^\S+@\S+$/, 'Give an address like ann@example.com.')),
  });
  const add = useAction(async ({ name, email }: { name: string; email: string | null }) => {
    const { invitation } = await api.users.add.call({ name, email: email ?? undefined, roles });
    onSecret({ title: `The invitation of ${name}`, invitation });
    onClose();
  });

  return (
    <FormDialog
      title="Invite a user"
      submit="Create the invitation"
      disabled={roles.length === 0}
      fields={fields}
      action={add}
      onClose={onClose}
    >
      <SettingInput
        label="Name"
        description="The audit trail uses it, so it cannot be changed."
        data-autofocus
        {...fields.bind('name')}
      />
      <SettingInput
        label="Email"
        description="Needed only to sign in through your company. No email is sent."
        {...fields.bind('email')}
      />
      <RoleChoice roles={roles} onChange={setRoles} />
    </FormDialog>
  );
}

export function RolesDialog({ user, onClose }: { user: User; onClose(): void }): ReactNode {
  const api = useApi();
  const [roles, setRoles] = useState(user.roles);
  const save = useAction<object>(
    () => api.users.setRoles.call({ name: user.name, roles }),
    onClose,
  );

  return (
    <FormDialog
      title={`The roles of ${user.name}`}
      submit="Save the roles"
      disabled={roles.length === 0}
      fields={useFields<object>({})}
      action={save}
      onClose={onClose}
    >
      <RoleChoice roles={roles} onChange={setRoles} />
    </FormDialog>
  );
}

export function TokenDialog({
  users,
  onClose,
  onSecret,
}: Props & { users: readonly User[] }): ReactNode {
  const api = useApi();
  const { id } = useMe();
  const [chosen, setChosen] = useState<Role[]>([]);
  const fields = useFields({
    name: NAME,
    user: textField(users.find((each) => each.id === id)?.name ?? '', /./, 'Choose a user.'),
  });
  const among = users.find(({ name }) => name === fields.bind('user').value)?.roles ?? [];
  const roles = chosen.filter((role) => among.includes(role));

  const create = useAction(async (values: { name: string; user: string }) => {
    const token = await api.tokens.create.call({ ...values, roles });
    onSecret({ title: `The token ${values.name}`, token });
    onClose();
  });

  return (
    <FormDialog
      title="Create a token"
      submit="Create the token"
      disabled={roles.length === 0}
      fields={fields}
      action={create}
      onClose={onClose}
    >
      <SettingInput label="Name" data-autofocus {...fields.bind('name')} />
      <NativeSelect
        label="Acts for"
        data={users.map(({ name }) => name)}
        {...fields.bind('user')}
      />
      <RoleChoice among={among} roles={roles} onChange={setChosen} />
    </FormDialog>
  );
}
