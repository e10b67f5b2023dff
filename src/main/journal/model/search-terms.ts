// What the search indexes hold of a transfer. A change to it needs a migration.

/** Three characters are the least that an index can look up. */
export const SHORTEST_TERM = 3;
export const MARK_DIGITS = 8;

/** Every hash, id or TON address starts with one of these, so they tell nothing apart. */
const LEAD = /^(0x|t_|0:|-1:)/;

/** Two line ends follow the words, so that each of their letters starts a term. */
export function wordsOf(...texts: string[]): string {
  return `${texts.join('\n')}\n\n`;
}

/** The reference and memo in a transfer's `words`, whose first and last lines are its id and recipient. */
export function writtenIn(words: string): string {
  return words.slice(words.indexOf('\n') + 1, words.lastIndexOf('\n'));
}

/**
 * The marks of each id, address or hash, which are given one to a line. Their middles are left out:
 * any three hex digits are in one transfer of every fifteen, so an index of them narrows little.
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

/** The first digits, and the last ones backwards, so that fewer of either are a prefix of its mark. */
export function endMarks(digits: string): string[] {
  if (digits === '') return [];
  return [digits.slice(0, MARK_DIGITS), [...digits.slice(-MARK_DIGITS)].reverse().join('')];
}
