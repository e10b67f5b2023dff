import { RefusedError } from '../../../shared/errors.ts';
import { isLoopback } from '../../../shared/server-address.ts';
import { parseUrl } from '../server/address.ts';

/** The origin of a team's server. It refuses one to which a token would travel in the clear. */
export function serverAt(text: string): string {
  const { protocol, hostname, origin } = parseUrl(text);
  if (protocol === 'https:' || isLoopback(hostname)) return origin;
  throw new RefusedError(
    `${origin} is not encrypted, so no token is sent to it. Give a URL that begins https://.`,
  );
}
