import { sameHex } from '../../shared/address.ts';
import { parseAnyAddress, parseAnyTxId } from '../../shared/families/addresses.ts';

/** A whole address in the form that the journal stores, where that differs by more than case. */
export function asStored(text: string): string {
  const parsed = parseAnyAddress(text.trim());
  return 'value' in parsed && !sameHex(parsed.value, text.trim()) ? parsed.value : text;
}

/** As `asStored`, and likewise for a transaction's id in base64. */
export function asSearched(text: string): string {
  const trimmed = text.trim();
  return (trimmed.endsWith('=') && parseAnyTxId(trimmed)[0]) || asStored(text);
}
