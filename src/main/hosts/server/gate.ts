// Who makes a request, and whether they may make one now.
import type { IncomingMessage } from 'node:http';
import { ORPCError } from '@orpc/server';
import type { Principal } from '../../access/principal.ts';
import type { Context } from '../../api/procedure.ts';
import { principalOfToken } from '../../team/tokens.ts';
import { clientAddress, isSentByOwnPage } from './address.ts';
import { createLimiter } from './rate-limit.ts';
import { tooMany } from './refusal.ts';
import type { Parts } from './routes.ts';
import { eventsWhileAllowed } from './stream.ts';

type Gate = (request: IncomingMessage, by?: 'token') => Promise<Context>;

export function createGate(
  { shared, site, metrics, auth, limits }: Parts,
  stopping: AbortSignal,
): Gate {
  const [calls, failures] = [createLimiter(limits.calls), createLimiter(limits.failures)];

  async function identify(request: IncomingMessage, by?: 'token'): Promise<Principal | null> {
    const { authorization, cookie } = request.headers;
    const token = authorization?.match(/^Bearer +(\S+)$/i)?.[1];
    if (token) return principalOfToken(await shared.openTeam(), token);

    const mayUseCookie = by !== 'token' && isSentByOwnPage(site, request);
    return cookie && mayUseCookie ? auth.principalOf(cookie) : null;
  }

  function refuseStranger(request: IncomingMessage): never {
    if (!request.headers.authorization)
      throw new ORPCError('UNAUTHORIZED', { message: 'Sign in, or give a token.' });

    // Good tokens from the same address still pass, so one stale script cannot lock out an office.
    const wait = failures.take(clientAddress(site, request));
    if (wait > 0) throw tooMany('wrong tokens', wait);
    throw new ORPCError('UNAUTHORIZED', {
      message: 'This token is unknown, has expired, or was revoked.',
    });
  }

  return async (request, by) => {
    const principal = (await identify(request, by)) ?? refuseStranger(request);
    const wait = calls.take(principal.name);
    if (wait > 0) throw tooMany('calls', wait);

    return {
      ...shared,
      principal,
      requireCode: (code) => auth.requireCode(principal.id, code),
      async *events(signal) {
        const ended = AbortSignal.any(signal ? [signal, stopping] : [stopping]);
        metrics.streams.inc();
        try {
          yield* eventsWhileAllowed(shared.events, principal, () => identify(request), ended);
        } finally {
          metrics.streams.dec();
        }
      },
    };
  };
}
