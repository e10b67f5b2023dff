import { createHash, randomBytes } from 'node:crypto';

/** A secret is shown once, and only its digest is kept. It is random, so a plain hash is enough. */
export function newSecret(prefix: string): { secret: string; digest: string } {
  const secret = `${prefix}${randomBytes(32).toString('base64url')}`;
  return { secret, digest: digestOf(secret) };
}

export function digestOf(secret: string): string {
  return createHash('sha256').update(secret).digest('hex');
}
