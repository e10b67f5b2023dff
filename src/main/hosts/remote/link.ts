// The API of a team's server, for a client that holds a token.
import { type ClientLink, ORPCError } from '@orpc/client';
import { RPCLink } from '@orpc/client/fetch';
import { messageOf, RefusedError, UnavailableError } from '../../../shared/errors.ts';

export type Link = ClientLink<Record<never, never>>;

/** With these, the request cannot have been read. */
const NEVER_SENT =
  /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$|CERT|SSL|SIGNATURE/;

/** `advice` says how this client gets a new token. */
export function linkTo(server: string, token: string, advice: string): Link {
  // `fetch` would quote a header that it cannot send.
  if (!/^[\w.~+/=-]+$/.test(token)) throw new RefusedError(`That is not a token. ${advice}`);

  return new RPCLink({
    url: `${server}/rpc`,
    headers: { authorization: `Bearer ${token}` },

    async fetch(request) {
      const response = await ask(request);
      const type = response.headers.get('content-type') ?? '';
      if (response.ok ? !type.startsWith('text/html') : type.includes('json')) return response;

      await response.body?.cancel();
      throw new UnavailableError(
        `${server} answered ${response.status}, and not as Waybill does. Its server may be down behind a proxy, or of another version.`,
      );
    },

    interceptors: [
      ({ next }) =>
        next().catch((error: unknown) => {
          if (!(error instanceof ORPCError)) throw error;
          if (error.code === 'UNAUTHORIZED')
            throw new RefusedError(`${server} refused: ${error.message} ${advice}`);
          if (error.code === 'TOO_MANY_REQUESTS') throw new UnavailableError(error.message);
          if (error.code === 'PAYLOAD_TOO_LARGE') throw new RefusedError(error.message);
          throw error;
        }),
    ],
  });
}

/** It follows no redirect, which could carry a secret to another server. */
export async function ask(request: Request): Promise<Response> {
  const { origin } = new URL(request.url);

  const response = await fetch(request, { redirect: 'manual' }).catch((error: Error) => {
    const cause = error.cause as NodeJS.ErrnoException | undefined;
    const why = cause?.code ?? messageOf(cause ?? error);
    throw new UnavailableError(
      NEVER_SENT.test(why)
        ? `The server at ${origin} cannot be reached (${why}). Check the URL, and that it is running.`
        : `The server at ${origin} did not answer (${why}). It may still have done what was asked.`,
    );
  });
  if (response.status < 300 || response.status >= 400) return response;

  await response.body?.cancel();
  throw new RefusedError(
    `${origin} answered with a redirect, which is never followed. Give the server's own URL.`,
  );
}
