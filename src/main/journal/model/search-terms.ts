// What the search indexes hold of a transfer. A change to it needs a migration.

/** Three characters are the least that an index can look up. */
export const SHORTEST_TERM = 3;
export const MARK_DIGITS = 8;

/** Every hash, id or TON address starts with one of these prefixes, so they are not indexed. */
const LEAD = /^(0x|t_|0:|-1:)/;

/** Two newlines pad the end, so that every letter starts a three-letter term. */
export function wordsOf(...texts: string[]): string {
  return `${texts.join('\n')}\n\n`;
}

/** The reference and memo in a transfer's `words`, whose first and last lines are its id and recipient. */
export function writtenIn(words: string): string {
  return words.slice(words.indexOf('\n') + 1, words.lastIndexOf('\n'));
}

/**
 * The marks (indexed first and last digits) of ids, addresses or hashes, given one to a line. The
 * middles are left out: any three hex digits are in one transfer of every fifteen, so indexing them
 * narrows little.
 */
export function marksOf(...texts: (string | null)[]): string {
  const lines = texts.flatMap((text) => text?.split('\n') ?? []);
  return lines.flatMap((line) => endMarks(digitsOf(line))).join(' ');
}

export function digitsOf(text: string): string {
  return text
    .toLowerCase()
    .replace(LEAD, '')
    .replace(/[^0-9a-z]/g, '');
}

/**
 * The first digits, and the last digits reversed, so that a shorter search for either is a prefix
 * match.
 */
export function endMarks(digits: string): string[] {
  if (digits === '') return [];
  return [digits.slice(0, MARK_DIGITS), [...digits.slice(-MARK_DIGITS)].reverse().join('')];
}
