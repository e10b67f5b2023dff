import { aboutAction } from '../../../shared/actions/read.ts';
import { parseAddress } from '../../../shared/address.ts';
import type { Problem } from '../../../shared/problem.ts';
import type { ComposeForm } from '../form.ts';
import type { Destination } from './kinds.ts';
import { type Reading, readCard } from './read-card.ts';

export type Instructed = {
  /** One for each card. */
  readings: Reading[];
  fallbackError: string | undefined;
  /** The actions as JSON. Null while any card has an error. */
  json: string | null;
  /**
   * Null while there is any error, since a transfer must never be sent with only some of its
   * actions.
   */
  cells: { actions?: string; fallback?: string } | null;
};

/** Parses the cards and the fallback choice. */
export function readInstructions(form: ComposeForm, destination: Destination): Instructed {
  const readings = form.cards.map((card) => readCard(card, destination));
  const actions = readings.map(({ action }) => action);
  const json = actions.includes(null) ? null : JSON.stringify(actions);
  if (actions.length === 0) return { readings, fallbackError: undefined, json, cells: {} };

  const fallback = form.onFailure === 'fallback' ? form.fallback.trim() : undefined;
  const fallbackError = fallback === undefined ? undefined : errorInFallback(fallback);
  const cells = json === null || fallbackError ? null : { actions: json, fallback };
  return { readings, fallbackError, json, cells };
}

function errorInFallback(text: string): string | undefined {
  if (text === '') return 'Give the address that gets the tokens.';

  const parsed = parseAddress(text);
  return 'error' in parsed ? parsed.error : undefined;
}

/**
 * The desk's errors for one card. Those found before quoting name the card only in their message.
 */
export function errorsOfCard(errors: readonly Problem[], index: number): Problem[] {
  const opening = aboutAction(index, '');

  return errors.filter(
    ({ column, action, message }) =>
      column === 'actions' && (action === index || message.startsWith(opening)),
  );
}
