// A draft is saved in clear, so a paste that may be a passphrase must never become one.
import { containsAddress } from '../../../shared/families/addresses.ts';

/** Drawers do not count: they show a record, and never ask for a secret. */
export function isDialogOpen(): boolean {
  return document.querySelector('.mantine-Modal-content') !== null;
}

/** Whether the paste happened outside any input or dialog. */
export function isForTheScreen({ target }: ClipboardEvent): boolean {
  const field = target instanceof Element && target.closest('input, textarea, [contenteditable]');
  return !field && !isDialogOpen();
}

/** Whether the text has an address, or several lines of cells with a number among them. */
export function looksLikeRows(text: string): boolean {
  const lines = text.split('\n', 100).filter((line) => /[,;\t|]/.test(line));
  return containsAddress(text) || (lines.length > 1 && /\d/.test(text));
}
