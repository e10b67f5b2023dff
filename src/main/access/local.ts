// The principals of a desk that one person runs, with no sign-in.
import { hostname, userInfo } from 'node:os';
import { ROLES } from '../../shared/team.ts';
import type { Principal } from './principal.ts';

export const LOCAL_USER: Principal = {
  id: 'local',
  kind: 'person',
  name: systemUser(),
  roles: ROLES,
};

/** Sends and tracks in the background. It acts for the local user, so it has the same name. */
export const LOCAL_WORKER: Principal = {
  id: 'worker',
  kind: 'worker',
  name: LOCAL_USER.name,
  roles: ['operator'],
};

/** Keep this form: approvers' names are compared with it, so that nobody approves their own batch. */
function systemUser(): string {
  try {
    return `${userInfo().username}@${hostname()}`;
  } catch {
    // A container's user may have no name.
    return `${process.getuid?.()}@${hostname()}`;
  }
}
