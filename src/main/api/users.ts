import { z } from 'zod';
import { foldName } from '../../shared/contact.ts';
import { nameSchema, rolesSchema } from '../../shared/team.ts';
import { requireFresh } from '../access/fresh.ts';
import { LOCAL_USER } from '../access/local.ts';
import { permissionsOf, whyForbidden } from '../access/principal.ts';
import { PERMISSIONS, type Permission } from '../access/roles.ts';
import { makeOrHold } from '../team/grants.ts';
import { createToken, listTokens, revokeToken } from '../team/tokens.ts';
import { addUser, inviteAgain, listUsers, removeUser, setRoles } from '../team/users.ts';
import { code, requireProof } from './fresh-proof.ts';
import { procedure, withTeam } from './procedure.ts';

const named = z.object({ name: nameSchema });

/** The caller. `isTeam` is false on a desk that one person runs. */
export const me = procedure('read').handler(({ context: { principal } }) => {
  const { id, kind, name, roles } = principal;
  const permissions = permissionsOf(principal);

  const refusals: Partial<Record<Permission, string>> = {};
  for (const permission of Object.keys(PERMISSIONS) as Permission[])
    if (!permissions.includes(permission)) refusals[permission] = whyForbidden('You', permission);

  return { id, kind, name, roles, permissions, refusals, isTeam: id !== LOCAL_USER.id };
});

/** A change that must wait for a second admin fails, with the change's id in `data.waiting`. */
export const users = {
  list: withTeam('read').handler(({ context }) => listUsers(context.team.db)),

  add: withTeam('administer')
    .input(named.extend({ email: z.email().optional(), roles: rolesSchema }))
    .handler(({ context, input }) =>
      makeOrHold(context.team, context.principal, { kind: 'add-user', ...input }, (team) =>
        addUser(team, input),
      ),
    ),

  setRoles: withTeam('administer')
    .input(named.extend({ roles: rolesSchema }))
    .handler(({ context, input }) =>
      makeOrHold(context.team, context.principal, { kind: 'set-roles', ...input }, (team) =>
        setRoles(team, input.name, input.roles),
      ),
    ),

  /** For somebody who lost their passkey or their phone, or whose invitation expired. */
  invite: withTeam('administer')
    .input(named)
    .handler(({ context: { team, principal }, input }) => {
      // One's own invitation needs no second admin, and accepting it gives a fresh session.
      if (principal.kind === 'person' && foldName(input.name) === foldName(principal.name))
        requireFresh(principal, team.now());

      return makeOrHold(team, principal, { kind: 'invite', ...input }, (reviewed) =>
        inviteAgain(reviewed, input.name),
      );
    }),

  remove: withTeam('administer')
    .input(named)
    .handler(({ context, input }) =>
      makeOrHold(context.team, context.principal, { kind: 'remove-user', ...input }, (team) =>
        removeUser(team, input.name),
      ),
    ),
};

export const tokens = {
  list: withTeam('administer').handler(({ context }) => listTokens(context.team.db)),

  create: withTeam('administer')
    .input(named.extend({ user: nameSchema, roles: rolesSchema.optional(), code }))
    .handler(async ({ context, input: { code, ...input } }) => {
      const { team, principal } = context;
      // A token outlives the session or the token that made it.
      await requireProof(context, code);

      return makeOrHold(team, principal, { kind: 'create-token', ...input }, (reviewed) =>
        createToken(reviewed, input),
      );
    }),

  revoke: withTeam('administer')
    .input(named)
    .handler(({ context, input }) => revokeToken(context.team, input.name)),
};
