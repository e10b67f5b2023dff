import { visible } from './parsed.ts';

export const DAY_MS = 86_400_000;

/** `1 transfer`, `1,200 transfers`. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${withCommas(count)} ${count === 1 ? noun : plural}`;
}

/** `a`, `a and b`, `a, b and c`. `Intl.ListFormat` would add a tenth to a command's start. */
export function listed(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join();
}

const END_OF_9999 = 253_402_300_799;

/** A deadline on chain can lie beyond any date, and must not stop its transfer from being tracked. */
export function isoTime(unixSeconds: number): string {
  return new Date(Math.min(unixSeconds, END_OF_9999) * 1000).toISOString();
}

/** `2026-03-01 14:05 UTC`, for a sentence. */
export function spokenTime(iso: string): string {
  return `${iso.slice(0, 10)} ${iso.slice(11, 16)} UTC`;
}

const SPELLINGS = new Map([
  ['ton', 'TON'],
  ['tac', 'TAC'],
  ['bsc', 'BNB Chain'],
  ['worldchain', 'World Chain'],
  ['hyperevm', 'HyperEVM'],
]);

/** A chain, as config.json names it, for a reader: `Base`. */
export function properName(name: string): string {
  return SPELLINGS.get(name) ?? capitalised(name);
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * A spreadsheet runs a cell that starts like a formula, even after spaces or in full-width signs.
 * Control characters are spelled out, but for tabs, line ends and the joiners that some scripts need.
 */
export function asCellText(cell: string): string {
  const text = cell.replace(/(?!\r?\n|\t|\p{Join_Control})[\p{Cc}\p{Cf}]/gu, visible);
  return /^(\s*[=+\-@＝＋－＠]|[\t\r])/.test(text) ? `'${text}` : text;
}

/** A whole number in groups of three. `toLocaleString` would first load its locales, which slows every command. */
export function withCommas(whole: number | bigint): string {
  return String(whole).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** A message without its numbers, to compare reasons: a price or a wait changes on every try. */
export function gistOf(message: string): string {
  return message.replace(/\d[\d.,]*/g, '');
}

export function spokenSeconds(seconds: number): string {
  if (seconds < 120) return counted(Math.round(seconds), 'second');
  return seconds < 7_200
    ? counted(Math.round(seconds / 60), 'minute')
    : counted(Math.round(seconds / 3_600), 'hour');
}

/** A message gives its flag or command in brackets. A quoted value in them may hold brackets too. */
const COMMAND_HINT = / \((--[a-z]|waybill )("(\\.|[^"\\])*"|[^"()])*\)/g;

/** A message as a screen shows it: without the hints that are for the command line. */
export function inDeskWords(message: string): string {
  return message.replace(COMMAND_HINT, '');
}
