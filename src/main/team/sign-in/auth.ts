import { type BetterAuthOptions, betterAuth } from 'better-auth';
import type { Log } from '../../../shared/log.ts';
import type { SignInState } from '../../../shared/team.ts';
import type { Principal } from '../../access/principal.ts';
import { isOnPostgres } from '../../journal/model/dialect.ts';
import type { Db } from '../../journal/model/tables.ts';
import { splitRoles } from '../users.ts';
import { requireCode } from './code.ts';
import { findLogin, type Login, methodsOf, type SignInParts } from './logins.ts';
import { checkIdentity, type Oidc, oidcProvider } from './oidc.ts';
import { passkeys } from './passkeys.ts';
import { passwordAndCode } from './password.ts';

export const AUTH_PATH = '/auth';

/** Using a session does not lengthen it. */
const SESSION_SECONDS = 12 * 3_600;

export type AuthSettings = { url: URL; secret: string; oidc: Oidc | undefined; log: Log };

export type Auth = {
  /** Answers any of Better Auth's endpoints. The host decides which can be reached. */
  handle(request: Request): Promise<Response>;
  /** Read for every call, so that a removal or a change of roles takes effect at once. */
  principalOf(cookie: string): Promise<Principal | null>;
  stateOf(cookie: string): Promise<SignInState>;
  requireCode(member: string, code: string): Promise<void>;
};

export function createAuth(parts: SignInParts, settings: AuthSettings): Auth {
  const auth = betterAuth(authOptions(parts, settings));

  async function signedIn(cookie: string): Promise<(Login & { verifiedAt?: Date }) | undefined> {
    const found = await auth.api.getSession({ headers: new Headers({ cookie }) });
    if (!found) return undefined;

    const { userId, verifiedAt } = found.session as { userId: string; verifiedAt?: Date | null };
    const login = await findLogin(parts.db, 'auth_users.id', userId);
    return login && { ...login, ...(verifiedAt && { verifiedAt }) };
  }

  return {
    handle: auth.handler,

    async principalOf(cookie) {
      const login = await signedIn(cookie);
      if (!login) return null;

      const { member, name, roles, verifiedAt } = login;
      return {
        id: member,
        kind: 'person',
        name,
        roles: splitRoles(roles),
        ...(verifiedAt && { verifiedAt }),
      };
    },

    requireCode: async (member, code) =>
      requireCode(parts, (await auth.$context).secretConfig, member, code),

    async stateOf(cookie) {
      const login = await signedIn(cookie);
      const methods = login ? await methodsOf(parts.db, login.id) : null;
      return { methods, hasOidc: settings.oidc !== undefined };
    },
  };
}

export function authOptions(parts: SignInParts, settings: AuthSettings): BetterAuthOptions {
  const { db, now } = parts;
  const { url, secret, oidc, log } = settings;

  async function prune(): Promise<void> {
    for (const table of ['auth_sessions', 'auth_challenges'] as const)
      await db.deleteFrom(table).where('expiresAt', '<', now().toISOString()).execute();
  }

  return {
    appName: 'Waybill',
    baseURL: url.origin,
    basePath: AUTH_PATH,
    secret,
    database: {
      db,
      type: isOnPostgres(db as unknown as Db) ? 'postgres' : 'sqlite',
      transaction: false,
    },
    telemetry: { enabled: false },
    // The server has its own limits, and knows which address to trust.
    rateLimit: { enabled: false },
    logger: { level: 'warn', log: (_level, message) => log('warn', 'sign-in', { message }) },
    onAPIError: { errorURL: url.href },
    advanced: {
      cookiePrefix: 'waybill',
      useSecureCookies: url.protocol === 'https:',
      ipAddress: { disableIpTracking: true },
      // Left unset, these two depend on NODE_ENV.
      disableOriginCheck: false,
      disableCSRFCheck: false,
      database: { validateSchema: false },
    },

    user: { modelName: 'auth_users', validateUserInfo: checkIdentity(parts) },
    session: {
      modelName: 'auth_sessions',
      expiresIn: SESSION_SECONDS,
      disableSessionRefresh: true,
      additionalFields: { verifiedAt: { type: 'date', required: false, input: false } },
    },
    account: { modelName: 'auth_accounts', updateAccountOnSignIn: false },
    verification: { modelName: 'auth_challenges' },

    databaseHooks: {
      // Only an admin makes a user.
      user: { create: { before: async () => false } },
      // Nothing calls the provider later, so its tokens are not kept.
      account: {
        create: {
          before: async () => ({ data: { accessToken: null, refreshToken: null, idToken: null } }),
        },
      },
      session: { create: { before: prune } },
      verification: { create: { before: prune } },
    },

    plugins: [
      passwordAndCode(parts, `Waybill on ${url.hostname}`),
      ...passkeys(parts, url),
      ...(oidc ? [oidcProvider(oidc)] : []),
    ],
  };
}
