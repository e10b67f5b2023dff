import { z } from 'zod';
import { RefusedError } from './errors.ts';

/** A value read from a person's text, or a sentence that says what is wrong with it. */
export type Parsed<T> = { value: T } | { error: string };

export function orRefuse<T>(parsed: Parsed<T>): T {
  if ('error' in parsed) throw new RefusedError(parsed.error);
  return parsed.value;
}

/** The inverse of `orRefuse`: a thrown `RefusedError` becomes the `error`. */
export function asParsed<T>(work: () => T): Parsed<T> {
  try {
    return { value: work() };
  } catch (error) {
    if (error instanceof RefusedError) return { error: error.message };
    throw error;
  }
}

/** Text that `parse` reads, as a part of a schema. */
export function schemaOf<T>(parse: (text: string) => Parsed<T>): z.ZodType<T, string> {
  return z.string('Give it as text.').transform((text, context) => {
    const parsed = parse(text.trim());
    if ('value' in parsed) return parsed.value;

    context.addIssue({ code: 'custom', message: parsed.error });
    return z.NEVER;
  });
}

const LONGEST_QUOTE = 80;

/** Quotes a person's text for a message: cut short, with invisible characters made visible. */
export function quoted(text: string): string {
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return `"${visible(short)}"`;
}

/** Spells out control and formatting characters, which could hide text or drive a terminal. */
export function visible(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}]/gu, (char) => `\\u{${char.codePointAt(0)?.toString(16)}}`);
}

/** The same JSON, with those characters as escapes. `JSON.stringify` escapes only the first 32. */
export function visibleJson(json: string): string {
  return json.replace(/(?!\n)[\p{Cc}\p{Cf}]/gu, (char) =>
    char
      .split('')
      .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
      .join(''),
  );
}

/** The text of a JSON file that a person will open. */
export function jsonFile(value: unknown): string {
  return `${visibleJson(JSON.stringify(value, null, 2))}\n`;
}
