import { z } from 'zod';
import { nameSchema, rolesSchema } from '../../shared/team.ts';
import { createToken, listTokens, revokeToken } from '../team/tokens.ts';
import { addUser, listUsers, removeUser, setRoles } from '../team/users.ts';
import { withTeam } from './procedure.ts';

const named = z.object({ name: nameSchema });

export const users = {
  list: withTeam('read').handler(({ context }) => listUsers(context.team.db)),

  add: withTeam('administer')
    .input(named.extend({ email: z.email().optional(), roles: rolesSchema }))
    .handler(({ context, input }) => addUser(context.team, input)),

  setRoles: withTeam('administer')
    .input(named.extend({ roles: rolesSchema }))
    .handler(({ context, input }) => setRoles(context.team, input.name, input.roles)),

  remove: withTeam('administer')
    .input(named)
    .handler(({ context, input }) => removeUser(context.team, input.name)),
};

export const tokens = {
  list: withTeam('administer').handler(({ context }) => listTokens(context.team.db)),

  create: withTeam('administer')
    .input(named.extend({ user: nameSchema, roles: rolesSchema.optional() }))
    .handler(({ context, input }) => createToken(context.team, input)),

  revoke: withTeam('administer')
    .input(named)
    .handler(({ context, input }) => revokeToken(context.team, input.name)),
};
