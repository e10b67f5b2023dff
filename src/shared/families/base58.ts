// What Tron's and Solana's addresses have in common.
import { base58 } from '@scure/base';

/** One character of a regular expression. It has no 0, O, I or l. */
export const BASE58 = '[1-9A-HJ-NP-Za-km-z]';

/** Longer than any address or signature. Decoding takes quadratic time. */
const ONLY_BASE58 = new RegExp(`^${BASE58}{1,100}$`);

/** Null unless the text is base58 for exactly `length` bytes. */
export function base58Bytes(text: string, length: number): Uint8Array | null {
  const bytes = ONLY_BASE58.test(text) ? base58.decode(text) : null;
  return bytes?.length === length ? bytes : null;
}

/** Two characters and the last four. Poisoners match them in either case, which costs far less. */
export function base58Ends(text: string): string {
  return `${text.slice(0, 2)}${text.slice(-4)}`.toLowerCase();
}
