import type { BetterAuthOptions, BetterAuthPlugin } from 'better-auth';
import { genericOAuth } from 'better-auth/plugins/generic-oauth';
import { acceptInvitation, findLogin, isInvited, type SignInParts } from './logins.ts';

/** The company's identity provider. */
export type Oidc = { issuer: string; clientId: string; clientSecret: string };

export const PROVIDER = 'oidc';

export function oidcProvider({ issuer, clientId, clientSecret }: Oidc): BetterAuthPlugin {
  return genericOAuth({
    config: [
      {
        providerId: PROVIDER,
        discoveryUrl: `${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`,
        clientId,
        clientSecret,
        authentication: 'basic',
        scopes: ['openid', 'email'],
        requireIdTokenVerification: true,
        disableSignUp: true,
        disableProviderLogout: true,
      },
    ],
  });
}

/**
 * The first sign-in uses up the member's invitation. So the provider cannot be used to take over
 * somebody who chose a passkey or a password.
 */
export function checkIdentity(
  parts: SignInParts,
): NonNullable<NonNullable<BetterAuthOptions['user']>['validateUserInfo']> {
  return async ({ user, source }) => {
    const login = await findLogin(parts.db, 'auth_users.id', user.id ?? '');
    if (!login || !user.emailVerified || user.email !== login.email)
      return { error: 'not_invited' };
    if (source.action === 'sign-in') return undefined;

    if (!isInvited(login, parts.now())) return { error: 'not_invited' };
    await acceptInvitation(parts, login, 'oidc');
    return undefined;
  };
}
