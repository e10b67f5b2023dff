import { AUTO } from '../../shared/routing.ts';
import { properName } from '../../shared/words.ts';

/** `0x4040…4040`. Never for a screen that approves. */
export function shortHex(hex: string): string {
  // Across numbers its deposits from 0, so an id may be shorter than its abbreviation.
  if (hex.length <= 11) return hex;
  return `${hex.slice(0, 6)}…${hex.slice(-4)}`;
}

/** A chain as an entry of a menu. */
export function choiceOf(name: string): { value: string; label: string } {
  return { value: name, label: properName(name) };
}

export const AUTO_ORIGIN = { value: AUTO, label: 'Cheapest chain' };
