import { grouped, unique } from '../../../../shared/collections.ts';
import { parseAnyAddress, parseAnyTxId } from '../../../../shared/families/addresses.ts';

/** A `hash` may be a transaction's, or a rail's id. `words` may be a reference, or a shorter id. */
export type Subject = {
  kind: 'hash' | 'address' | 'words';
  value: string;
  /** A Solana address of 43 characters can also be read as a TON hash in base64. */
  otherwise?: Subject;
};

const LINK = /^(https?:\/\/|([\w-]+\.)+[a-z]{2,}(:\d+)?\/)/i;

/** What people write before a reference: `#`, `ref: `, `Invoice no. `. */
const LABEL = /^((ref(erence)?|invoice|id|no|number)(\s*[.:]\s*|\s+))*#?\s*/i;

const HASH_DIGITS = 64;
const ADDRESS_DIGITS = 40;
const SHORTEST_NAME = 4;

/** Reads what a customer sent. A link is only read for the hash or address in it, and never opened. */
export function subjectOf(text: string): Subject {
  const bare = unquoted(text);
  const subjects = [bare, ...piecesOf(bare)].flatMap(subjectIn);
  const words = LINK.test(bare) ? partsOfLink(bare).findLast(Boolean) : undefined;

  return (
    subjects.find(({ kind }) => kind === 'hash') ??
    subjects.at(-1) ?? { kind: 'words', value: words ?? bare }
  );
}

/**
 * Every hash in a ticket, or else every address. Beside a hash, an address is usually its sender's or
 * its token's, and would lead to many transfers that nobody asked about.
 */
export function subjectsOf(text: string): Subject[] {
  const all = wordsOf(text).map(subjectOf);
  const kind = all.some((each) => each.kind === 'hash') ? 'hash' : 'address';
  const subjects = grouped(
    all.filter((each) => each.kind === kind),
    ({ value }) => value,
  ).map(([first]) => first);

  return subjects.length > 0 ? subjects : [subjectOf(text)];
}

/** The words of a ticket that may be an id or a reference. A short number is more often an amount. */
export function namesIn(text: string): string[] {
  const names = wordsOf(text)
    .map(subjectOf)
    .flatMap(({ kind, value }) =>
      kind === 'words' ? [value, value.replace(/^[a-z]*[:=#]/i, '')] : [],
    );
  return unique(names).filter((name) => name.length >= SHORTEST_NAME && /[\d_]/.test(name));
}

/** A comma between digits is left in its number, so that an amount stays one word. */
function wordsOf(text: string): string[] {
  return text
    .split(/[\s;|"<>()[\]]+|,(?!\d+\b)/)
    .map((word) => word.replace(/[?!:]+$/, ''))
    .filter(Boolean);
}

/** The references that the text may mean, the most literal first. */
export function referencesIn(words: string): string[] {
  return unique([words, words.replace(LABEL, '')]).filter(Boolean);
}

/** Explains that the text has a mistyped address, or only part of a hash or address, which no node can look up. */
export function whyIncomplete(text: string): string | null {
  const whole = `A hash has ${HASH_DIGITS} digits after 0x, and an address ${ADDRESS_DIGITS}. Ask for the whole of it.`;

  for (const piece of piecesOf(text)) {
    if (/^0x[0-9a-f]+(…|\.{2,})[0-9a-f]*$/i.test(piece))
      return `${piece} is cut short: some of its digits are left out. ${whole}`;

    // Words are not taken for base58, since they seldom mix digits and capitals.
    if (
      /^(?=.*\d)(?=.*[A-Z])[1-9A-HJ-NP-Za-km-z]{4,}(…|\.{2,})[1-9A-HJ-NP-Za-km-z]{4,}$/.test(piece)
    )
      return `${piece} is cut short: some of its characters are left out. Ask for the whole of it.`;

    const digits = /^(?:0x(?=.{6})|(?=.{41}))([0-9a-f]+)[….]*$/i.exec(piece)?.[1]?.length;
    if (digits && digits !== HASH_DIGITS && digits !== ADDRESS_DIGITS)
      return `${piece} is ${digits < HASH_DIGITS ? 'cut short' : 'too long'}: it has ${digits} digits. ${whole}`;

    if (
      /^(?=.*[a-z])(?=.*[A-Z])[1-9A-HJ-NP-Za-km-z]{30,}$/.test(piece) &&
      subjectIn(piece).length === 0
    )
      return `${piece} is no address or transaction id on Tron or Solana: a character is wrong or missing. Ask for it again.`;
  }
  return null;
}

function unquoted(text: string): string {
  return text.replace(/[\p{Cf}]/gu, '').replace(/^[\s"'`<(]+|[\s"'`>).,;]+$/g, '');
}

/** Each word, what follows its label as in `tx:0x…`, and each part of a link. */
function piecesOf(text: string): string[] {
  return text
    .split(/\s+/)
    .map(unquoted)
    .flatMap((word) => (LINK.test(word) ? partsOfLink(word) : word.replace(/^[a-z]*[:=#]/i, '')));
}

function partsOfLink(link: string): string[] {
  return link.split(/[/?&=#]/).map(decoded);
}

function subjectIn(text: string): Subject[] {
  const [hash] = parseAnyTxId(text);
  // This is only a search and pays nothing, so a wrong checksum is ignored.
  const address = parseAnyAddress(/^0x/i.test(text) ? text.toLowerCase() : text);
  const asAddress = 'value' in address && ({ kind: 'address', value: address.value } as const);

  if (hash) return [{ kind: 'hash', value: hash, ...(asAddress && { otherwise: asAddress }) }];
  return asAddress ? [asAddress] : [];
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}
