import { randomUUID } from 'node:crypto';
import { RefusedError } from '../../shared/errors.ts';
import { quoted } from '../../shared/parsed.ts';
import type { Role, TokenView } from '../../shared/team.ts';
import type { Principal } from '../access/principal.ts';
import { digestOf, newSecret } from './secret.ts';
import type { TeamDb } from './tables.ts';
import { change, type Team } from './team.ts';
import { joinRoles, requireUser, splitRoles } from './users.ts';

const TOKEN_PREFIX = 'wb_';

/** Left out, `roles` are all of its user's. */
export type NewToken = { name: string; user: string; roles?: readonly Role[] | undefined };

export async function listTokens(db: TeamDb): Promise<TokenView[]> {
  const tokens = await withMembers(db).orderBy('tokens.name').execute();
  return tokens.map((token) => ({
    name: token.name,
    user: token.user,
    roles: rolesOf(token),
    createdAt: token.created_at,
    expiresAt: token.expires_at,
  }));
}

/** Returns the token, which cannot be read again. */
export function createToken(
  team: Team,
  { name, ...given }: NewToken,
  expiresAt: string | null = null,
): Promise<string> {
  return change(team, async (db) => {
    const user = await requireUser(db, given.user);
    const { roles = user.roles } = given;
    const lacking = roles.find((role) => !user.roles.includes(role));
    if (lacking)
      throw new RefusedError(
        `${user.name} lacks the role ${lacking}, so their token cannot have it.`,
      );
    if ((await listTokens(db)).some((each) => each.name === name))
      throw new RefusedError(`A token has the name ${quoted(name)} already.`);

    const { secret, digest } = newSecret(TOKEN_PREFIX);
    await db
      .insertInto('tokens')
      .values({
        id: randomUUID(),
        name,
        member: user.id,
        roles: joinRoles(roles),
        digest,
        created_at: team.now().toISOString(),
        expires_at: expiresAt,
      })
      .execute();
    const after = { user: user.name, roles, ...(expiresAt && { expiresAt }) };
    return { change: { area: 'tokens', subject: name, before: null, after }, result: secret };
  });
}

export function revokeToken(team: Team, name: string): Promise<TokenView> {
  return change(team, async (db) => {
    const token = (await listTokens(db)).find((each) => each.name === name);
    if (!token) throw new RefusedError(`No token has the name ${quoted(name)}.`);

    await db.deleteFrom('tokens').where('name', '=', name).execute();
    const { user, roles } = token;
    return {
      change: { area: 'tokens', subject: name, before: { user, roles }, after: null },
      result: token,
    };
  });
}

/** Read for every call, so that a revoked token or a role that was taken away ends at once. */
export async function principalOfToken(db: TeamDb, secret: string): Promise<Principal | null> {
  const token = await withMembers(db).where('digest', '=', digestOf(secret)).executeTakeFirst();
  if (!token || (token.expires_at && Date.parse(token.expires_at) <= Date.now())) return null;

  const name = `${token.user} (token ${token.name})`;
  return { id: token.member, kind: 'token', name, roles: rolesOf(token) };
}

export async function nameOfToken(db: TeamDb, secret: string): Promise<string | undefined> {
  return (await withMembers(db).where('digest', '=', digestOf(secret)).executeTakeFirst())?.name;
}

function withMembers(db: TeamDb) {
  return db
    .selectFrom('tokens')
    .innerJoin('members', 'members.id', 'tokens.member')
    .select([
      'tokens.name',
      'member',
      'tokens.roles',
      'created_at',
      'expires_at',
      'members.name as user',
      'members.roles as allowed',
    ])
    .where('removed_at', 'is', null);
}

/** At most those that its user has now. */
function rolesOf({ roles, allowed }: { roles: string; allowed: string }): Role[] {
  return splitRoles(roles).filter((role) => splitRoles(allowed).includes(role));
}
