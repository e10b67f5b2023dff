import { passkey } from '@better-auth/passkey';
import type { BetterAuthPlugin, GenericEndpointContext } from 'better-auth';
import { createAuthMiddleware, getSessionFromCtx } from 'better-auth/api';
import { setSessionCookie } from 'better-auth/cookies';
import { must } from '../../../shared/collections.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { INVITATION_HEADER } from '../../../shared/team.ts';
import {
  acceptInvitation,
  findLogin,
  type Login,
  methodsOf,
  recordMethod,
  requireInvited,
  type SignInParts,
} from './logins.ts';
import { refusing } from './refusing.ts';

type Call = GenericEndpointContext;

/** How long after signing in through the company a user may add their first passkey. */
const FIRST_PASSKEY_MS = 10 * 60_000;

const VERIFYING = ['/passkey/verify-registration', '/passkey/verify-authentication'];

export function passkeys(parts: SignInParts, url: URL): BetterAuthPlugin[] {
  const { db, now } = parts;

  function invited(call: Call): Promise<Login> {
    return requireInvited(parts, call.headers?.get(INVITATION_HEADER) ?? '');
  }

  /** If any session could add a passkey, a stolen one could prove itself fresh. */
  async function register(call: Call, id: string): Promise<void> {
    const current = await getSessionFromCtx(call);
    if (!current) {
      const login = await invited(call);
      if (login.id !== id) throw new RefusedError('This passkey was made for another invitation.');
      return acceptInvitation(parts, login, 'passkey');
    }

    if ((await methodsOf(db, id)).join() !== 'oidc')
      throw new RefusedError('You have a passkey or a code already. Ask an admin to replace it.');
    if (now().getTime() - current.session.createdAt.getTime() > FIRST_PASSKEY_MS)
      throw new RefusedError('Sign out and in again, and then add the passkey within 10 minutes.');
    return recordMethod(parts, must(await findLogin(db, 'auth_users.id', id)), 'passkey');
  }

  async function authenticate(call: Call, credential: string): Promise<void> {
    const { userId } = await db
      .selectFrom('auth_passkeys')
      .select('userId')
      .where('credentialID', '=', credential)
      .executeTakeFirstOrThrow();
    const current = await getSessionFromCtx(call);

    if (current && current.user.id !== userId)
      throw new RefusedError("That is somebody else's passkey.");
    // Otherwise somebody whom the company has dismissed could still get in.
    if (!current && (await methodsOf(db, userId)).includes('oidc'))
      throw new RefusedError(
        'Sign in through your company. Your passkey only confirms that it is you.',
      );
  }

  /** The plugin opens a session at each use. A step-up keeps the old one, its streams and its expiry. */
  const markVerified = createAuthMiddleware(async (call) => {
    const { newSession: opened, session: before, internalAdapter } = call.context;
    if (!opened) return;

    const kept = before?.user.id === opened.user.id ? before : opened;
    await internalAdapter.updateSession(kept.session.token, { verifiedAt: now() });
    if (kept.session.token === opened.session.token) return;

    await internalAdapter.deleteSession(opened.session.token);
    await setSessionCookie(call, kept);
  });

  return [
    passkey({
      rpID: url.hostname,
      origin: url.origin,
      authenticatorSelection: { residentKey: 'required', userVerification: 'required' },
      schema: { passkey: { modelName: 'auth_passkeys' } },
      registration: {
        requireSession: false,
        resolveUser: ({ ctx }) => refusing(() => invited(ctx)),
        afterVerification: ({ ctx, user }) => refusing(() => register(ctx, user.id)),
      },
      authentication: {
        afterVerification: ({ ctx, clientData }) =>
          refusing(() => authenticate(ctx, clientData.id)),
      },
    }),
    {
      id: 'verified-at',
      hooks: {
        after: [{ matcher: ({ path = '' }) => VERIFYING.includes(path), handler: markVerified }],
      },
    },
  ];
}
