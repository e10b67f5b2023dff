/** A diagnostic log. The journal, not this, is the record of the money. */
export type Log = (
  level: 'info' | 'warn' | 'error',
  event: string,
  facts: Readonly<Record<string, string | number | readonly string[] | undefined>>,
) => void;
