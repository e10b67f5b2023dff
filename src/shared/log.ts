/** A diagnostic log. The journal, not this, is the record of the money. */
export type Log = (
  level: 'info' | 'warn' | 'error',
  event: string,
  facts: Readonly<Record<string, string | number | readonly string[] | undefined>>,
) => void;

/** Cuts each URL to its host. Hashes are shortened too, since a private key looks like one. */
export function redacted(text: string): string {
  return text
    .replace(/\b((?:https?|wss?):\/\/)(?:[^\s/@]*@)?([^\s/?#]+)\S*/gi, '$1$2')
    .replace(/([\da-f]{8})[\da-f]{56,}/gi, '$1…');
}
