// Who makes a request, and whether they may make one now.
import type { IncomingMessage } from 'node:http';
import { ORPCError } from '@orpc/server';
import type { Principal } from '../../access/principal.ts';
import type { Context } from '../../api/procedure.ts';
import { principalOfToken } from '../../team/tokens.ts';
import { clientAddress } from './address.ts';
import { createLimiter, type Rate } from './rate-limit.ts';
import { tooMany } from './refusal.ts';
import type { Parts } from './routes.ts';
import { eventsWhileAllowed } from './stream.ts';

export type Limits = {
  /** For each person, and for each token. */
  calls: Rate;
  /** For each address. */
  failures: Rate;
};

export const LIMITS: Limits = {
  calls: { burst: 3_000, perSecond: 300 },
  failures: { burst: 30, perSecond: 0.1 },
};

type Gate = (request: IncomingMessage, by?: 'token') => Promise<Context>;

export function createGate(
  { shared, site, metrics }: Parts,
  limits: Limits,
  stopping: AbortSignal,
): Gate {
  const [calls, failures] = [createLimiter(limits.calls), createLimiter(limits.failures)];

  async function identify({ headers }: IncomingMessage): Promise<Principal | null> {
    const token = headers.authorization?.match(/^Bearer +(\S+)$/i)?.[1];
    return token ? principalOfToken(await shared.openTeam(), token) : null;
  }

  function refuseStranger(request: IncomingMessage): never {
    if (!request.headers.authorization)
      throw new ORPCError('UNAUTHORIZED', { message: 'Sign in, or give a token.' });

    // Good tokens from the same address still pass, so one stale script cannot lock out an office.
    const wait = failures.take(clientAddress(site, request));
    if (wait > 0) throw tooMany('wrong tokens', wait);
    throw new ORPCError('UNAUTHORIZED', { message: 'This token is unknown, or was revoked.' });
  }

  return async (request) => {
    const principal = (await identify(request)) ?? refuseStranger(request);
    const wait = calls.take(principal.name);
    if (wait > 0) throw tooMany('calls', wait);

    return {
      ...shared,
      principal,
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
