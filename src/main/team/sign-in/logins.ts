// A login is Better Auth's user: the ways in which one member signs in, and their sessions.
import { randomUUID } from 'node:crypto';
import { RefusedError } from '../../../shared/errors.ts';
import { INVITATION_DAYS, type SignInMethod, type User } from '../../../shared/team.ts';
import type { Principal } from '../../access/principal.ts';
import { digestOf } from '../secret.ts';
import type { TeamDb } from '../tables.ts';
import { change, type Team } from '../team.ts';

export type Login = {
  id: string;
  member: string;
  name: string;
  email: string | null;
  roles: string;
  invitation: string | null;
  invited_at: string;
};

/** What signing in needs of its server. */
export type SignInParts = {
  db: TeamDb;
  now(): Date;
  /** The team, with this person as the author of its changes. */
  teamAs(principal: Principal): Promise<Team>;
};

const NOT_INVITED =
  'This invitation is unknown, was used, or has expired. Ask an admin for a new one.';

/** The id is new, so that a sign-in that is under way cannot leave a session behind. */
export async function replaceLogin(db: TeamDb, user: User, now: Date): Promise<void> {
  await removeLogin(db, user);
  await db
    .insertInto('auth_users')
    .values({
      id: randomUUID(),
      member: user.id,
      name: user.name,
      email: user.email ?? `${user.id}@waybill.invalid`,
      createdAt: now.toISOString(),
      updatedAt: now.toISOString(),
    })
    .execute();
}

export async function removeLogin(db: TeamDb, user: User): Promise<void> {
  await db.deleteFrom('auth_users').where('member', '=', user.id).execute();
}

export function findLogin(
  db: TeamDb,
  by: 'auth_users.id' | 'folded' | 'invitation',
  value: string,
): Promise<Login | undefined> {
  return db
    .selectFrom('auth_users')
    .innerJoin('members', 'members.id', 'member')
    .select(['auth_users.id', 'member', 'members.name', 'members.email'])
    .select(['roles', 'invitation', 'invited_at'])
    .where('removed_at', 'is', null)
    .where(by, '=', value)
    .executeTakeFirst();
}

export async function methodsOf(db: TeamDb, login: string): Promise<SignInMethod[]> {
  const tables = {
    passkey: 'auth_passkeys',
    password: 'auth_passwords',
    oidc: 'auth_accounts',
  } as const;
  const methods: SignInMethod[] = [];

  for (const method of Object.keys(tables) as SignInMethod[]) {
    const rows = db.selectFrom(tables[method]).select('userId').where('userId', '=', login);
    if (await rows.executeTakeFirst()) methods.push(method);
  }
  return methods;
}

export function isInvited({ invitation, invited_at }: Login, now: Date): boolean {
  return (
    invitation !== null && now.getTime() - Date.parse(invited_at) < INVITATION_DAYS * 86_400_000
  );
}

export async function requireInvited({ db, now }: SignInParts, secret: string): Promise<Login> {
  const login = await findLogin(db, 'invitation', digestOf(secret));
  if (!login || !isInvited(login, now())) throw new RefusedError(NOT_INVITED);
  return login;
}

/** Uses the invitation up, so that of two people who hold it only one gets in. */
export function acceptInvitation(
  parts: SignInParts,
  login: Login,
  method: SignInMethod,
  save?: (db: TeamDb) => Promise<unknown>,
): Promise<void> {
  return recordMethod(parts, login, method, async (db) => {
    const { numUpdatedRows } = await db
      .updateTable('members')
      .set({ invitation: null })
      .where('invitation', '=', login.invitation)
      .executeTakeFirst();
    if (numUpdatedRows !== 1n) throw new RefusedError(NOT_INVITED);
    await save?.(db);
  });
}

export async function recordMethod(
  { teamAs }: SignInParts,
  { member, name }: Login,
  method: SignInMethod,
  save?: (db: TeamDb) => Promise<void>,
): Promise<void> {
  await change(await teamAs({ id: member, kind: 'person', name, roles: [] }), async (db) => {
    await save?.(db);
    const [before, after] = [{ [method]: false }, { [method]: true }];
    return { change: { area: 'users', subject: name, before, after }, result: undefined };
  });
}
