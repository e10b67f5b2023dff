import { parseTonAddress, parseTonHash } from '../../shared/ton-address.ts';

/** Normalises a TON address to the form that the journal stores. Other text is unchanged. */
export function asKept(text: string): string {
  const parsed = parseTonAddress(text.trim());
  return 'value' in parsed ? parsed.value.address : text;
}

/** As `asKept`, and likewise for a TON transaction's hash in base64. */
export function asSearched(text: string): string {
  const trimmed = text.trim();
  return (trimmed.endsWith('=') && parseTonHash(trimmed)) || asKept(text);
}
