import { createHash } from 'node:crypto';

/** Finds the batches of a file's text, however it was read. Journals hold it. */
export function textDigestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
