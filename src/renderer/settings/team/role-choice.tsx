import { Checkbox, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { ROLES, type Role } from '../../../shared/team.ts';

const ABOUT: Record<Role, string> = {
  viewer: 'Reads everything but secrets, and exports.',
  support: 'Also investigates, writes notes, and refunds to the paying account.',
  operator: 'Also plans and publishes payments, and changes payees.',
  approver: 'Approves or rejects what somebody else proposed.',
  admin: 'Manages users, accounts, chains, policy and backups.',
};

type Props = { among?: readonly Role[]; roles: readonly Role[]; onChange(roles: Role[]): void };

export function RoleChoice({ among = ROLES, roles, onChange }: Props): ReactNode {
  return (
    <Checkbox.Group
      label="Roles"
      value={[...roles]}
      onChange={(chosen) => onChange(ROLES.filter((role) => chosen.includes(role)))}
    >
      <Stack gap={8} mt={6}>
        {among.map((role) => (
          <Checkbox key={role} value={role} label={role} description={ABOUT[role]} />
        ))}
      </Stack>
    </Checkbox.Group>
  );
}
