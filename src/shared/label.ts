import { type Parsed, quoted } from './parsed.ts';

/** Parses text that is matched exactly, so hidden characters or a changed value are errors. */
export function parseLabel(text: string, longest: number): Parsed<string> {
  if (/[\p{Cc}\p{Cf}]/u.test(text)) {
    return { error: `${quoted(text)} holds an invisible character. Remove it.` };
  }
  if (/^\d([.,]\d+)?e\+\d\d$/i.test(text)) {
    return {
      error: `${quoted(text)} is what a spreadsheet left of a long number. Make the column text, and copy it again.`,
    };
  }
  return withinLength(text, longest);
}

/** Ledger shows no more than this, and exchanges ask for far less. */
const LONGEST_COMMENT = 120;

/** An exchange matches the comment exactly. */
export function parseComment(text: string): Parsed<string> {
  return parseLabel(text, LONGEST_COMMENT);
}

export function withinLength(text: string, longest: number): Parsed<string> {
  if (text.length <= longest) return { value: text };
  return { error: `${quoted(text)} is longer than ${longest} characters.` };
}
