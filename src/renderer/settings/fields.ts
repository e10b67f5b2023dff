import { type Parsed, quoted } from '../../shared/parsed.ts';
import type { Field } from '../components/form/use-fields.ts';

const HUNDREDTHS = /^(\d+|\d*\.\d{1,2})$/;

/** Text that must match a pattern. `advice` says what would. */
export function textField(initial: string, pattern: RegExp, advice: string): Field<string> {
  return { initial, parse: (text) => (pattern.test(text) ? { value: text } : { error: advice }) };
}

/** Typed in percent, and kept in basis points. */
export function percentField(bps: number | null): Field<number> {
  return {
    initial: bps === null ? '' : String(bps / 100),
    parse: (text) =>
      HUNDREDTHS.test(text) && Number(text) <= 100
        ? { value: Math.round(Number(text) * 100) }
        : refuse(text, 'a percentage up to 100, with two decimals at most, like 0.25'),
  };
}

/** Typed in minutes, and kept in seconds. */
export function minutesField(seconds: number, fewest: number, most: number): Field<number> {
  return {
    initial: String(Number((seconds / 60).toFixed(2))),
    parse: (text) =>
      HUNDREDTHS.test(text) && Number(text) >= fewest && Number(text) <= most
        ? { value: Math.round(Number(text) * 60) }
        : refuse(text, `${fewest} to ${most.toLocaleString('en-US')} minutes`),
  };
}

export function wholeField(initial: number, least: number, most: number): Field<number> {
  return {
    initial: String(initial),
    parse: (text) =>
      /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most
        ? { value: Number(text) }
        : refuse(text, `a whole number from ${least} to ${most.toLocaleString('en-US')}`),
  };
}

export function gweiField(initial: number): Field<number> {
  return {
    initial: initial.toLocaleString('en-US', { useGrouping: false, maximumFractionDigits: 9 }),
    parse: (text) =>
      /^\d*\.?\d{1,9}$/.test(text) && Number(text) > 0
        ? { value: Number(text) }
        : refuse(text, 'a number above zero, like 50 or 0.5'),
  };
}

/** Its error does not quote the text, since a node's URL can hold a key. */
export function urlField(initial: string, protocols: readonly string[]): Field<string> {
  const starts = protocols.map((protocol) => `${protocol}://`);

  return {
    initial,
    parse: (text) =>
      URL.canParse(text) && starts.some((start) => text.startsWith(start))
        ? { value: text }
        : { error: `Give a URL that starts with ${starts.join(' or ')}` },
  };
}

/** The same field, where blank means that nothing is set. */
export function optional<Value>({ initial, parse }: Field<Value>): Field<Value | null> {
  return { initial, parse: (text) => (text === '' ? { value: null } : parse(text)) };
}

function refuse(text: string, wanted: string): Parsed<never> {
  return {
    error: text === '' ? `Give ${wanted}.` : `${quoted(text)} will not do. Give ${wanted}.`,
  };
}
