import { createHash } from 'node:crypto';

/** Identifies a payout file's text, or a configuration's. Journals hold it, so it must not change. */
export function textDigestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
