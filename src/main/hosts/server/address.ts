// Where a server listens, and which requests are meant for it.
import type { IncomingHttpHeaders } from 'node:http';
import { RefusedError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import { isLoopback } from '../../../shared/server-address.ts';
import { LOOPBACK } from '../http.ts';

export type AddressOptions = {
  host?: string | undefined;
  /** Where people reach it. With no certificate, an https URL says that a TLS proxy is in front. */
  url?: string | undefined;
  /** In PEM. */
  tls?: { cert: string; key: string } | undefined;
};

/** `url` is null where it is localhost, on whichever port is given. */
export type Binding = { host: string; url: URL | null; isProxied: boolean };

export type Site = { url: URL; isProxied: boolean };

type Incoming = {
  method?: string | undefined;
  headers: IncomingHttpHeaders;
  socket: { remoteAddress?: string | undefined };
};

/** Refuses any choice that would carry a session or a token over a network in the clear. */
export function bindingOf({ host = LOOPBACK, url: given, tls }: AddressOptions): Binding {
  const url = given === undefined ? null : parseUrl(given);
  const isSecure = url?.protocol === 'https:';

  if (url && !isSecure && (tls || !isLoopback(url.hostname)))
    throw new RefusedError(`${url.origin} is not encrypted. Give a --url that begins https://.`);
  if (!isSecure && !isLoopback(host)) {
    throw new RefusedError(
      `Serving on ${host} needs TLS. Give --url https://NAME, with --cert and --key unless a TLS proxy stands in front.`,
    );
  }
  return { host, url, isProxied: isSecure && !tls };
}

export function parseUrl(text: string): URL {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url;
  throw new RefusedError(
    `${quoted(text)} is not a URL like https://pay.example.com, with no path.`,
  );
}

function namesLoopback({ host = '' }: IncomingHttpHeaders): boolean {
  return isLoopback(host.replace(/:\d+$/, ''));
}

/** Another site can point its own name at this server, but it cannot forge these headers. */
export function isMeantFor({ url }: Site, { headers }: Incoming): boolean {
  const isOurs = headers.host?.toLowerCase() === url.host || namesLoopback(headers);
  return isOurs && (headers.origin === undefined || headers.origin === url.origin);
}

/** A browser sends cookies with another site's requests too, but names that site in Origin. */
export function isSentByOwnPage({ url }: Site, { method, headers }: Incoming): boolean {
  return method === 'GET' || headers.origin === url.origin;
}

/** A proxy that the server was not told of would also come from loopback, but it leaves traces. */
export function isFromThisMachine({ isProxied }: Site, { headers, socket }: Incoming): boolean {
  const isForwarded = isProxied || 'x-forwarded-for' in headers || 'forwarded' in headers;
  return !isForwarded && isLoopback(socket.remoteAddress ?? '') && namesLoopback(headers);
}

/** The proxy adds the last entry. The client may have made up those before it. */
export function clientAddress({ isProxied }: Site, { headers, socket }: Incoming): string {
  const forwarded = isProxied ? `${headers['x-forwarded-for'] ?? ''}` : '';
  return forwarded.split(',').at(-1)?.trim() || (socket.remoteAddress ?? '');
}
