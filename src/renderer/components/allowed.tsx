import type { ReactNode } from 'react';
import { type Permission, useMe } from '../api/me.ts';

/** Disables every control inside it for a user who lacks the permission, and says why on hover. */
export function Allowed({ to, children }: { to: Permission; children: ReactNode }): ReactNode {
  const refusal = useMe().refusals[to];
  if (!refusal) return children;

  return (
    <fieldset disabled title={refusal} style={{ display: 'contents' }}>
      {children}
    </fieldset>
  );
}
