// Better Auth's own two-factor plugin opens a session for a password alone while TOTP is being set
// up, and takes a code more than once. Here the password and the code come in one request.
import { createOTP } from '@better-auth/utils/otp';
import type { BetterAuthPlugin, GenericEndpointContext } from 'better-auth';
import { createAuthEndpoint, sessionMiddleware } from 'better-auth/api';
import { setSessionCookie } from 'better-auth/cookies';
import { generateRandomString, symmetricDecrypt, symmetricEncrypt } from 'better-auth/crypto';
import { z } from 'zod';
import { must } from '../../../shared/collections.ts';
import { foldName } from '../../../shared/contact.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { type Invitation, SHORTEST_PASSWORD } from '../../../shared/team.ts';
import { acceptInvitation, findLogin, requireInvited, type SignInParts } from './logins.ts';
import { refusing } from './refusing.ts';
import { ABOUT_CODES, spendCode, stepOf } from './totp.ts';

type Call = GenericEndpointContext;

const text = z.string().max(1_000);

export function passwordAndCode(parts: SignInParts, issuer: string): BetterAuthPlugin {
  const { db, now } = parts;

  function passwordOf(login: string): Promise<{ hash: string; totp: string } | undefined> {
    return db
      .selectFrom('auth_passwords')
      .selectAll()
      .where('userId', '=', login)
      .executeTakeFirst();
  }

  async function isRightCode(
    call: Call,
    login: string,
    totp: string,
    code: string,
  ): Promise<boolean> {
    return spendCode(db, login, await stepOf(await unseal(call, totp), code, now()), now());
  }

  async function openSession(call: Call, login: string): Promise<{ ok: true }> {
    const { internalAdapter } = call.context;
    const session = await internalAdapter.createSession(login, false, { verifiedAt: now() });
    await setSessionCookie(call, {
      session,
      user: must(await internalAdapter.findUserById(login)),
    });
    return { ok: true };
  }

  const readInvitation = createAuthEndpoint(
    '/invitation',
    { method: 'POST', body: z.object({ invitation: text }) },
    (call) =>
      refusing(async (): Promise<Invitation> => {
        const { name, email } = await requireInvited(parts, call.body.invitation);
        const secret = generateRandomString(20);
        const sealed = await symmetricEncrypt({ key: call.context.secretConfig, data: secret });
        return { name, email, totp: { uri: createOTP(secret).url(issuer, name), sealed } };
      }),
  );

  const choosePassword = createAuthEndpoint(
    '/password/choose',
    {
      method: 'POST',
      body: z.object({ invitation: text, password: text, totp: text, code: text }),
    },
    (call) =>
      refusing(async () => {
        const { invitation, password, totp, code } = call.body;
        const login = await requireInvited(parts, invitation);
        if (password.length < SHORTEST_PASSWORD)
          throw new RefusedError(`A password needs at least ${SHORTEST_PASSWORD} characters.`);

        const step = await stepOf(await unseal(call, totp), code, now());
        if (step === null)
          throw new RefusedError('That code is wrong. Type the one that the app shows now.');

        const hash = await call.context.password.hash(password);
        const row = {
          userId: login.id,
          hash,
          totp,
          last_step: step,
          attempts: 0,
          attempted_at: '',
        };
        await acceptInvitation(parts, login, 'password', (inside) =>
          inside.insertInto('auth_passwords').values(row).execute(),
        );
        return openSession(call, login.id);
      }),
  );

  const signInWithPassword = createAuthEndpoint(
    '/password/sign-in',
    { method: 'POST', body: z.object({ name: text, password: text, code: text }) },
    (call) =>
      refusing(async () => {
        const { name, password, code } = call.body;
        const login = await findLogin(db, 'folded', foldName(name));
        const kept = login && (await passwordOf(login.id));
        // One answer for every cause, so that it confirms no name and no password.
        const wrong = new RefusedError(
          `The name, the password or the code is wrong. ${ABOUT_CODES}`,
        );

        if (!login || !kept) {
          // So that an unknown name takes as long.
          await call.context.password.hash(password);
          throw wrong;
        }
        // The password comes first, so that a stranger's guesses cannot lock anybody out.
        if (!(await call.context.password.verify({ hash: kept.hash, password }))) throw wrong;
        if (!(await isRightCode(call, login.id, kept.totp, code))) throw wrong;
        return openSession(call, login.id);
      }),
  );

  const stepUpWithCode = createAuthEndpoint(
    '/password/step-up',
    { method: 'POST', body: z.object({ code: text }), use: [sessionMiddleware] },
    (call) =>
      refusing(async () => {
        const { userId, token } = call.context.session.session;
        const kept = await passwordOf(userId);
        if (!kept || !(await isRightCode(call, userId, kept.totp, call.body.code)))
          throw new RefusedError(`That code is wrong. ${ABOUT_CODES}`);

        await call.context.internalAdapter.updateSession(token, { verifiedAt: now() });
        return { ok: true };
      }),
  );

  return {
    id: 'password-and-code',
    endpoints: { readInvitation, choosePassword, signInWithPassword, stepUpWithCode },
  };
}

function unseal({ context }: Call, data: string): Promise<string> {
  return symmetricDecrypt({ key: context.secretConfig, data }).catch(() => {
    throw new RefusedError(
      "This code was set up under another secret than the server's. Ask an admin for a new invitation.",
    );
  });
}
