// A client asks for a code, a signed-in user confirms it, and the client then gets a token of theirs.
import { randomInt } from 'node:crypto';
import { CODE_LETTERS, type DeviceRequest, LOGIN_DAYS } from '../../shared/device.ts';
import { RefusedError } from '../../shared/errors.ts';
import { DAY_MS } from '../../shared/words.ts';
import type { Principal } from '../access/principal.ts';
import { digestOf, newSecret } from './secret.ts';
import type { TeamDb } from './tables.ts';
import type { Team } from './team.ts';
import { createToken } from './tokens.ts';

export const CODE_SECONDS = 600;

type Codes = Pick<Team, 'db' | 'now'>;

/** The errors are those of RFC 8628, section 3.5. */
type Redeemed =
  { token: string } | { error: 'authorization_pending' | 'access_denied' | 'expired_token' };

const UNKNOWN = 'This code is unknown, was used, or has expired. Start the sign-in again.';

export async function issueCode(
  { db, now }: Codes,
  request: DeviceRequest,
): Promise<{ deviceCode: string; userCode: string }> {
  const half = (): string =>
    Array.from({ length: 4 }, () => CODE_LETTERS[randomInt(CODE_LETTERS.length)]).join('');
  const userCode = `${half()}-${half()}`;
  const { secret, digest } = newSecret('');
  const expiresAt = new Date(now().getTime() + CODE_SECONDS * 1000).toISOString();

  await db.deleteFrom('device_codes').where('expires_at', '<=', now().toISOString()).execute();
  await db
    .insertInto('device_codes')
    .values({ ...request, digest, code: userCode, expires_at: expiresAt, state: 'pending' })
    .execute();
  return { deviceCode: secret, userCode };
}

export async function readRequest({ db, now }: Codes, code: string): Promise<DeviceRequest> {
  const request = await db
    .selectFrom('device_codes')
    .select(['client', 'address'])
    .where('code', '=', code)
    .where('state', '=', 'pending')
    .where('expires_at', '>', now().toISOString())
    .executeTakeFirst();
  if (!request) throw new RefusedError(UNKNOWN);
  return request;
}

export async function decideCode(
  { db, now }: Codes,
  { id }: Principal,
  code: string,
  state: 'allowed' | 'denied',
): Promise<void> {
  // The id of the login, and not of the member: a new invitation then voids what was allowed.
  const login = await db
    .selectFrom('auth_users')
    .select('id')
    .where('member', '=', id)
    .executeTakeFirst();
  if (!login) throw new RefusedError("Only a team's user can answer a code.");

  const { numUpdatedRows } = await db
    .updateTable('device_codes')
    .set({ state, login: login.id })
    .where('code', '=', code)
    .where('state', '=', 'pending')
    .where('expires_at', '>', now().toISOString())
    .executeTakeFirst();
  if (numUpdatedRows !== 1n) throw new RefusedError(UNKNOWN);
}

/** A code gives one token, however many ask at once. */
export async function redeemCode(
  { db, now }: Codes,
  teamAs: (principal: Principal) => Promise<Team>,
  deviceCode: string,
): Promise<Redeemed> {
  const digest = digestOf(deviceCode);
  const found = await db
    .selectFrom('device_codes')
    .selectAll()
    .where('digest', '=', digest)
    .where('expires_at', '>', now().toISOString())
    .executeTakeFirst();
  if (!found) return { error: 'expired_token' };
  if (found.state === 'pending') return { error: 'authorization_pending' };

  const used = await db.deleteFrom('device_codes').where('digest', '=', digest).executeTakeFirst();
  if (used.numDeletedRows !== 1n) return { error: 'expired_token' };

  const user = found.state === 'allowed' && (await userOf(db, found.login));
  if (!user) return { error: 'access_denied' };

  const team = await teamAs({ ...user, kind: 'person', roles: [] });
  const name = `${found.client} ${found.code}`;
  const expiresAt = new Date(now().getTime() + LOGIN_DAYS * DAY_MS).toISOString();
  await db.deleteFrom('tokens').where('expires_at', '<=', now().toISOString()).execute();
  return { token: await createToken(team, { name, user: user.name }, expiresAt) };
}

function userOf(
  db: TeamDb,
  login: string | null,
): Promise<{ id: string; name: string } | undefined> {
  return db
    .selectFrom('auth_users')
    .innerJoin('members', 'members.id', 'member')
    .select(['members.id', 'members.name'])
    .where('auth_users.id', '=', login)
    .executeTakeFirst();
}
