import { familyByForm } from './families/addresses.ts';
import { type Parsed, quoted } from './parsed.ts';

const LONGEST_NAME = 80;

const ALPHABETS = ['Latin', 'Cyrillic', 'Greek', 'Armenian', 'Cherokee'].map(
  (script) => new RegExp(`\\p{Script=${script}}`, 'u'),
);

/** Under each Latin letter, the Cyrillic and Greek letters and the digits that are drawn like it. */
const LOOK_ALIKES = new Map(
  Object.entries({
    a: 'аαɑ',
    b: 'вьβ',
    c: 'сϲς',
    d: 'ԁ',
    e: 'еε',
    g: 'ɡ',
    h: 'нһ',
    j: 'јϳ',
    k: 'кκ',
    l: 'i1іӏιı',
    m: 'мμ',
    n: 'η',
    o: '0оο',
    p: 'рρ',
    q: 'ԛ',
    s: 'ѕ',
    t: 'тτ',
    u: 'υ',
    v: 'νѵ',
    w: 'ԝ',
    x: 'хχ',
    y: 'уүγ',
    z: 'ζ',
  }).flatMap(([latin, others]) => [...others].map((other) => [other, latin])),
);

/** These look like one Latin letter as capitals, and like another in lower case. */
const GREEK_CAPITALS = new Map(Object.entries({ Η: 'H', Ν: 'N', Υ: 'Y' }));

/** An entry of the address book. Its name applies on every chain. */
export type Contact = { address: string; name: string };

/**
 * Screens show a name in place of an address, so it must have no hidden characters, and must not
 * look like an address.
 */
export function parseName(text: string): Parsed<string> {
  const name = text
    .normalize('NFC')
    .replace(/\p{Zs}+/gu, ' ')
    .trim();

  if (name === '') return { error: 'The name is missing.' };
  if (name.length > LONGEST_NAME) {
    return { error: `${quoted(name)} is longer than ${LONGEST_NAME} characters.` };
  }
  if (/[\p{Cc}\p{Cf}]/u.test(name)) {
    return { error: `${quoted(name)} holds an invisible character. Remove it.` };
  }
  if (/^0x[0-9a-f]{3}/i.test(name) || familyByForm(name)) {
    return { error: `${quoted(name)} could be taken for an address. Choose a name.` };
  }
  if (isEnsName(name)) {
    return { error: `${quoted(name)} could be taken for an ENS name. Choose another name.` };
  }
  if (name.split(/[^\p{L}\p{M}]+/u).some(mixesAlphabets)) {
    return {
      error: `${quoted(name)} mixes alphabets in one word, so it could pass for another name. Type it again.`,
    };
  }
  return { value: name };
}

export function isEnsName(text: string): boolean {
  return text.length <= 255 && /^[^\s@:/]+\.(eth|box|xyz|id)$/i.test(foldName(text));
}

function mixesAlphabets(word: string): boolean {
  return ALPHABETS.filter((alphabet) => alphabet.test(word)).length > 1;
}

/** Names are matched case-insensitively. The journal stores this form. */
export function foldName(name: string): string {
  return name.normalize('NFKC').toLowerCase();
}

/** Unicode's confusable "skeleton", for common letters. Two names that share one look alike. */
export function skeletonsOf(name: string): string[] {
  const replaced = (text: string, table: ReadonlyMap<string, string>): string =>
    [...text.normalize('NFKD')].map((letter) => table.get(letter) ?? letter).join('');
  const bare = name.replace(/\p{Default_Ignorable_Code_Point}/gu, '');

  return [bare, replaced(bare, GREEK_CAPITALS)].map((each) =>
    replaced(foldName(each), LOOK_ALIKES),
  );
}
