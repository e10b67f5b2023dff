import { symmetricDecrypt } from 'better-auth/crypto';
import { RefusedError } from '../../../shared/errors.ts';
import type { SignInParts } from './logins.ts';
import { ABOUT_CODES, spendCode, stepOf } from './totp.ts';

/** Proves one call, where a step-up proves a session. The code is spent, as at sign-in. */
export async function requireCode(
  { db, now }: SignInParts,
  key: Parameters<typeof symmetricDecrypt>[0]['key'],
  member: string,
  code: string,
): Promise<void> {
  const kept = await db
    .selectFrom('auth_passwords')
    .innerJoin('auth_users', 'auth_users.id', 'userId')
    .select(['userId', 'totp'])
    .where('member', '=', member)
    .executeTakeFirst();
  const secret = kept && (await symmetricDecrypt({ key, data: kept.totp }).catch(() => null));
  if (!kept || !secret)
    throw new RefusedError('You have no authenticator app on this server. Do it in a browser.');

  if (!(await spendCode(db, kept.userId, await stepOf(secret, code, now()), now())))
    throw new RefusedError(`That code is wrong. ${ABOUT_CODES}`);
}
