import { RefusedError } from '../../shared/errors.ts';
import type { Role } from '../../shared/team.ts';
import { PERMISSIONS, type Permission } from './roles.ts';

/** Whoever makes a call, or runs a pass. */
export type Principal = {
  /** Never changes, and is never reused. A token has its user's. */
  id: string;
  kind: 'person' | 'token' | 'worker' | 'rule';
  /** The author that its events name in the audit trail. */
  name: string;
  roles: readonly Role[];
  /** When this session last proved a passkey or a code. A token never has it. */
  verifiedAt?: Date;
};

/** The principal has no role with the permission. Nothing was done. */
export class ForbiddenError extends RefusedError {}

export function permissionsOf({ roles }: Principal): Permission[] {
  return (Object.keys(PERMISSIONS) as Permission[]).filter((permission) =>
    PERMISSIONS[permission].roles.some((role) => roles.includes(role)),
  );
}

export function requirePermission(principal: Principal, permission: Permission): void {
  if (!PERMISSIONS[permission].roles.some((role) => principal.roles.includes(role)))
    throw new ForbiddenError(whyForbidden(principal.name, permission));
}

export function whyForbidden(who: string, permission: Permission): string {
  const { action, roles } = PERMISSIONS[permission];
  return `${who} may not ${action}. That needs the role ${roles.join(' or ')}.`;
}
