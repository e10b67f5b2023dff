// A browser's part in signing in, without a browser.
import { createHmac } from 'node:crypto';
import { base32nopad } from '@scure/base';

export const PASSWORD = 'a long enough password';

/** RFC 6238, as an authenticator app does it. `steps` moves its clock by 30 seconds each. */
export function codeOf(key: string, steps = 0): string {
  const counter = Buffer.alloc(8);
  counter.writeBigUInt64BE(BigInt(Math.floor(Date.now() / 30_000) + steps));

  const digest = createHmac('sha1', base32nopad.decode(key)).update(counter).digest();
  const number = digest.readUInt32BE(digest[19]! & 15) & 0x7f_ff_ff_ff;
  return `${number % 1e6}`.padStart(6, '0');
}

export type Visitor = ReturnType<typeof visitorOf>;

/** Keeps cookies, and sends them as a page of `origin` would. It follows no redirect. */
export function visitorOf(origin: string, direct = origin) {
  const cookies = new Map<string, string>();
  const headers = () => ({ origin, cookie: [...cookies.values()].join('; ') });

  async function ask(path: string, body?: object, more = {}) {
    const response = await fetch(new URL(path, direct), {
      redirect: 'manual',
      headers: { ...headers(), ...more, 'content-type': 'application/json' },
      ...(body && { method: 'POST', body: JSON.stringify(body) }),
    });
    const setCookies = response.headers.getSetCookie();
    for (const [pair = ''] of setCookies.map((each) => each.split(';')))
      cookies.set(pair.split('=')[0]!, pair);

    const json: any = await response.json().catch(() => null);
    return {
      status: response.status,
      json,
      setCookies,
      location: response.headers.get('location'),
    };
  }

  /** Accepts an invitation with a password and a code. Gives the authenticator app's key. */
  async function accept(link: string, password = PASSWORD) {
    const invitation = link.split('/').at(-1);
    const read = await ask('/auth/invitation', { invitation });
    if (read.status !== 200) return { ...read, key: '' };

    const key = new URL(read.json.totp.uri).searchParams.get('secret')!;
    const choice = { invitation, password, totp: read.json.totp.sealed, code: codeOf(key) };
    return { ...(await ask('/auth/password/choose', choice)), key };
  }

  return { ask, accept, headers };
}
