// The server's sign-in routes. The session is a cookie that this page cannot read.
import { startAuthentication, startRegistration } from '@simplewebauthn/browser';
import { INVITATION_HEADER, type Invitation, type SignInState } from '../../shared/team.ts';

/** With no `body`, it is a GET. */
async function ask<T>(path: string, body?: object, headers: HeadersInit = {}): Promise<T> {
  const response = await fetch(`/auth${path}`, {
    headers: { ...headers, 'content-type': 'application/json' },
    ...(body && { method: 'POST', body: JSON.stringify(body) }),
  }).catch(() => {
    throw new Error('The server did not answer. Check your connection, and try again.');
  });

  const answer = await response.json().catch(() => null);
  if (response.ok) return answer;
  if (answer?.code === 'PASSKEY_NOT_FOUND')
    throw new Error(
      'This server does not know that passkey. Try another, or ask an admin for a new invitation.',
    );
  throw new Error(answer?.message ?? `The server answered ${response.status}. Try again.`);
}

export function readState(): Promise<SignInState> {
  return ask('/state');
}

export function readInvitation(invitation: string): Promise<Invitation> {
  return ask('/invitation', { invitation });
}

export function choosePassword(
  choice: Record<'invitation' | 'password' | 'totp' | 'code', string>,
): Promise<unknown> {
  return ask('/password/choose', choice);
}

export function signInWithPassword(
  given: Record<'name' | 'password' | 'code', string>,
): Promise<unknown> {
  return ask('/password/sign-in', given);
}

export function proveCode(code: string): Promise<unknown> {
  return ask('/password/step-up', { code });
}

/** With no invitation, it is for somebody who signed in through their company. */
export async function addPasskey(invitation = ''): Promise<unknown> {
  const headers = { [INVITATION_HEADER]: invitation };
  const optionsJSON = await ask<never>('/passkey/generate-register-options', undefined, headers);
  const response = await startRegistration({ optionsJSON }).catch(noPasskey);
  return ask('/passkey/verify-registration', { response, createSession: true }, headers);
}

/** Signs in, or makes the session fresh. */
export async function provePasskey(): Promise<unknown> {
  const optionsJSON = await ask<never>('/passkey/generate-authenticate-options');
  const response = await startAuthentication({ optionsJSON }).catch(noPasskey);
  return ask('/passkey/verify-authentication', { response });
}

/** Browsers do not say whether it was cancelled, timed out or is missing. */
function noPasskey(): never {
  throw new Error('The browser gave no passkey. Try again, and confirm on your device.');
}

export async function signInWithCompany(): Promise<void> {
  location.assign((await ask<{ url: string }>('/sign-in/social', {})).url);
}

export function signOut(): Promise<unknown> {
  return ask('/sign-out', {});
}
