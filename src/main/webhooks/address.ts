// Where a webhook may point. A cloud host serves its credentials at a link-local address.
import { BlockList, isIP } from 'node:net';
import type { Parsed } from '../../shared/parsed.ts';

const LINK_LOCAL = new BlockList();
// This also matches the mapped form, ::ffff:169.254.0.0.
LINK_LOCAL.addSubnet('169.254.0.0', 16, 'ipv4');
LINK_LOCAL.addSubnet('fe80::', 10, 'ipv6');
// The same IPv4 range in IPv6's other forms: compatible, translated, NAT64 and 6to4.
for (const prefix of ['::', '::ffff:0:', '64:ff9b::', '64:ff9b:1::'])
  LINK_LOCAL.addSubnet(`${prefix}a9fe:0`, 112, 'ipv6');
LINK_LOCAL.addSubnet('2002:a9fe::', 32, 'ipv6');

/** Why a host may not be called, given its addresses. Null if it may. One bad address bars it. */
export function refusalOf(addresses: readonly string[]): string | null {
  const barred = addresses.find((each) => {
    const address = each.replace(/^\[|\]$|%.*$/g, '');
    const family = isIP(address);
    return family !== 0 && LINK_LOCAL.check(address, family === 4 ? 'ipv4' : 'ipv6');
  });
  return barred ? `${barred} is a link-local address, which no webhook may have.` : null;
}

/** An error never quotes the text, which may hold a secret. */
export function parseWebhookUrl(text: string): Parsed<URL> {
  // The parser turns every numeric spelling of an address into the usual one.
  const url = URL.parse(text);
  if (!url || !/^https?:$/.test(url.protocol))
    return { error: "A webhook's URL must have the form https://HOST/PATH, or begin http://." };

  const error = refusalOf([url.hostname]);
  return error ? { error } : { value: url };
}

/** Slack's path is its secret, and others put one in the query or the password. */
export function redacted(text: string): string {
  const { origin, href } = new URL(text);
  return href === `${origin}/` ? origin : `${origin}/…`;
}
