import { z } from 'zod';

export const ROLES = ['viewer', 'support', 'operator', 'approver', 'admin'] as const;
export type Role = (typeof ROLES)[number];

export const rolesSchema = z.array(z.enum(ROLES)).min(1, 'give at least one role');

/** A user's or a token's. The audit trail prints it, so it cannot imitate another author's form. */
export const nameSchema = z
  .string()
  .trim()
  .regex(
    /^[\p{L}\p{N}][\p{L}\p{M}\p{N} .'_-]{0,59}$/u,
    "a name has up to 60 letters, digits, spaces and . ' _ -",
  );

export const INVITATION_DAYS = 7;

/** The screen that takes an invitation, whose secret follows this. */
export const INVITATION_PATH = '/invitation/';

/** Carries an invitation where Better Auth takes no body. A URL would reach a proxy's log. */
export const INVITATION_HEADER = 'waybill-invitation';

export const SHORTEST_PASSWORD = 12;

/** A password always goes with a code. */
export type SignInMethod = 'passkey' | 'password' | 'oidc';

/** `methods` are the signed-in user's, or null if nobody is signed in. */
export type SignInState = { methods: SignInMethod[] | null; hasOidc: boolean };

/** `totp` is new at each reading. The page gives `sealed` back with the first code. */
export type Invitation = {
  name: string;
  email: string | null;
  totp: { uri: string; sealed: string };
};

export type User = {
  id: string;
  name: string;
  email: string | null;
  roles: Role[];
  /** They have yet to use their invitation. */
  invited: boolean;
};

/** Somebody who is or was a user. One who was removed has no roles. */
export type Member = Pick<User, 'id' | 'name' | 'roles'> & { removed: boolean };

export type TokenView = {
  name: string;
  user: string;
  roles: Role[];
  createdAt: string;
  expiresAt: string | null;
};
