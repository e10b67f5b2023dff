import { randomUUID } from 'node:crypto';
import type { Selectable } from 'kysely';
import { foldName } from '../../shared/contact.ts';
import { RefusedError } from '../../shared/errors.ts';
import { quoted } from '../../shared/parsed.ts';
import { INVITATION_PATH, ROLES, type Role, type User } from '../../shared/team.ts';
import { newSecret } from './secret.ts';
import { readSetting } from './settings.ts';
import { removeLogin, replaceLogin } from './sign-in/logins.ts';
import type { TeamDb, TeamTables } from './tables.ts';
import { change, type Team } from './team.ts';

export type NewUser = { name: string; email?: string | undefined; roles: readonly Role[] };

/** By name. */
export async function listUsers(db: TeamDb): Promise<User[]> {
  const members = db.selectFrom('members').selectAll().where('removed_at', 'is', null);
  return (await members.orderBy('folded').execute()).map(toUser);
}

export async function requireUser(db: TeamDb, name: string): Promise<User> {
  const user = (await listUsers(db)).find((each) => foldName(each.name) === foldName(name));
  if (!user) throw new RefusedError(`No user has the name ${quoted(name)}.`);
  return user;
}

/** `invitation` is the secret with which they set up their sign-in: a link, once a server has run. */
export function addUser(team: Team, given: NewUser): Promise<{ user: User; invitation: string }> {
  const { secret, digest } = newSecret('');
  const member = {
    id: randomUUID(),
    name: given.name,
    folded: foldName(given.name),
    email: given.email?.toLowerCase() ?? null,
    roles: joinRoles(given.roles),
    invitation: digest,
    invited_at: team.now().toISOString(),
    removed_at: null,
  };

  return change(team, async (db) => {
    for (const other of await db.selectFrom('members').selectAll().execute()) {
      if (other.folded === member.folded) {
        const why = other.removed_at
          ? 'was a user, whom the audit trail names'
          : 'is a user already';
        throw new RefusedError(`${other.name} ${why}. Give another name.`);
      }
      if (member.email && other.email === member.email)
        throw new RefusedError(`${other.name} has the address ${member.email} already.`);
    }

    await db.insertInto('members').values(member).execute();
    const user = toUser(member);
    await replaceLogin(db, user, team.now());
    return {
      change: { area: 'users', subject: user.name, before: null, after: described(user) },
      result: { user, invitation: await linkTo(db, secret) },
    };
  });
}

/** Their sessions end, and their passkey or password is forgotten. Their roles and tokens stay. */
export function inviteAgain(team: Team, name: string): Promise<{ user: User; invitation: string }> {
  const { secret, digest } = newSecret('');

  return change(team, async (db) => {
    const user = await requireUser(db, name);
    await db
      .updateTable('members')
      .set({ invitation: digest, invited_at: team.now().toISOString() })
      .where('id', '=', user.id)
      .execute();
    await replaceLogin(db, user, team.now());

    const [before, after] = [{ invited: user.invited }, { invited: true }];
    return {
      change: { area: 'users', subject: user.name, before, after },
      result: { user: { ...user, ...after }, invitation: await linkTo(db, secret) },
    };
  });
}

/** The secret is in the fragment, which reaches no proxy's log. */
async function linkTo(db: TeamDb, secret: string): Promise<string> {
  const url = await readSetting(db, 'url');
  return url ? `${url}/#${INVITATION_PATH}${secret}` : secret;
}

export function setRoles(team: Team, name: string, roles: readonly Role[]): Promise<User> {
  return change(team, async (db) => {
    const before = await requireUser(db, name);
    const user = { ...before, roles: splitRoles(joinRoles(roles)) };
    if (!roles.includes('admin')) await assertNotLastAdmin(db, before);

    await db
      .updateTable('members')
      .set({ roles: joinRoles(roles) })
      .where('id', '=', user.id)
      .execute();
    return {
      change: {
        area: 'users',
        subject: user.name,
        before: described(before),
        after: described(user),
      },
      result: user,
    };
  });
}

/** Their sessions and tokens go with them. */
export function removeUser(team: Team, name: string): Promise<User> {
  return change(team, async (db) => {
    const user = await requireUser(db, name);
    await assertNotLastAdmin(db, user);

    await removeLogin(db, user);
    await db.deleteFrom('tokens').where('member', '=', user.id).execute();
    await db
      .updateTable('members')
      .set({ removed_at: team.now().toISOString(), invitation: null, email: null })
      .where('id', '=', user.id)
      .execute();
    return {
      change: { area: 'users', subject: user.name, before: described(user), after: null },
      result: user,
    };
  });
}

async function assertNotLastAdmin(db: TeamDb, { id, name, roles }: User): Promise<void> {
  const others = (await listUsers(db)).filter((each) => each.id !== id);
  if (!roles.includes('admin') || others.length === 0) return;
  if (others.some((each) => each.roles.includes('admin'))) return;
  throw new RefusedError(`${name} is the last admin. Make another first.`);
}

export function joinRoles(roles: readonly Role[]): string {
  return ROLES.filter((role) => roles.includes(role)).join(',');
}

export function splitRoles(text: string): Role[] {
  return ROLES.filter((role) => text.split(',').includes(role));
}

function described({ id, email, roles }: User): object {
  return { id, email, roles };
}

function toUser({ id, name, email, roles, invitation }: Selectable<TeamTables['members']>): User {
  return { id, name, email, roles: splitRoles(roles), invited: invitation !== null };
}
