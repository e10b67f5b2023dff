// A row's chain or token can be said by its cell, by a header and by an option. They must agree.
import { type Parsed, quoted } from '../../../../shared/parsed.ts';
import type { Reading } from '../../../../shared/reading.ts';
import { capitalised } from '../../../../shared/words.ts';
import type { Entry, Stated } from './sheet.ts';
import { adviceOn } from './stated.ts';

/** One source's value for a row's chain or token. `says` describes that source, for an error. */
type Claim = { text: string; says(value: string): string };

/** The row's own cell, then what headers say, then the option. */
export function claimsAbout(
  column: Stated['column'],
  cells: Entry['cells'],
  stated: readonly Stated[],
  supplied: Reading,
): Claim[] {
  const [own, option] = [cells[column], supplied[column]];
  const claims: (Claim | '' | undefined)[] = [
    own && { text: own, says: (value) => `the row says ${value}` },
    ...stated
      .filter((each) => each.column === column)
      .map(
        ({ header, text, isCell }): Claim => ({
          text,
          says: (value) =>
            isCell
              ? `${quoted(header)} says ${value}`
              : `the header ${quoted(header)} says ${value}${adviceOn(header)}`,
        }),
      ),
    option && {
      text: option,
      says: () => `${quoted(option)} was given as the ${column} of every row`,
    },
  ];
  return claims.filter((claim) => typeof claim === 'object');
}

/** A header or an option supplies what a row lacks. If two sources differ, that is an error. */
export function agreed(
  picked: Parsed<string>,
  [first, ...others]: readonly Claim[],
  pick: (text: string) => Parsed<string>,
): Parsed<string> {
  if (!first || 'error' in picked) return picked;

  const rival = others.find(({ text }) => {
    const other = pick(text);
    return 'error' in other || other.value !== picked.value;
  });
  return rival
    ? { error: `${capitalised(first.says(picked.value))}, but ${rival.says(rival.text)}.` }
    : picked;
}
