import type { Parsed } from './parsed.ts';

export function isLoopback(host: string): boolean {
  return /^(localhost|(::ffff:)?127(\.\d{1,3}){3}|::1|\[::1\])$/.test(host);
}

/** A team's origin, from what a person typed or copied from their browser. */
export function parseServerAddress(text: string): Parsed<string> {
  const hasScheme = text.includes('://');
  const url = URL.parse(hasScheme ? text : `https://${text}`);
  // Chromium escapes a space in a host, where Node refuses it.
  if (!url || !/^https?:$/.test(url.protocol) || url.host.includes('%'))
    return { error: 'Give an address like pay.example.com.' };

  // A server on this machine has no certificate unless it is given one.
  if (isLoopback(url.hostname)) return { value: hasScheme ? url.origin : `http://${url.host}` };
  return url.protocol === 'https:'
    ? { value: url.origin }
    : { error: 'That address is not encrypted. Give one that begins https://.' };
}
