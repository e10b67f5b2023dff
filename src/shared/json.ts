import { visibleJson } from './parsed.ts';

/** As scripts and other systems get it. Amounts are base units, as strings. */
export function jsonOf(document: object): string {
  return visibleJson(
    JSON.stringify(document, (_key, value: unknown) =>
      typeof value === 'bigint' ? `${value}` : value,
    ),
  );
}
