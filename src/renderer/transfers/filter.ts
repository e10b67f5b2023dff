import { transferQuerySchema } from '../../shared/views.ts';
import type { QueryString } from '../routing/use-query-string.ts';
import type { TransferFilter } from './use-transfers.ts';

export const FILTER_KEYS = ['search', 'status', 'chain', 'token', 'rail'] as const;

/** An entry of the status menu that is not a status. */
export const NEEDS_YOU = 'needs-you';

const KEYS = [...FILTER_KEYS, 'sort', 'direction'];

const schema = transferQuerySchema.omit({ offset: true, limit: true });

export type SortedFilter = TransferFilter & Required<Pick<TransferFilter, 'sort' | 'direction'>>;

/** The filter in the URL. An invalid one filters nothing. */
export function readFilter(query: QueryString): SortedFilter {
  const given = Object.fromEntries(KEYS.map((key) => [key, query.get(key) ?? undefined]));

  const status =
    given.status === NEEDS_YOU
      ? { status: undefined, needsYou: true }
      : { status: given.status?.split(',') };

  return schema.safeParse({ ...given, ...status }).data ?? schema.parse({});
}

/** The filter and sort keys of the URL, in a fixed order so that two can be compared. */
export function spellFilter(query: QueryString): string {
  const given = KEYS.map((key) => [key, query.get(key) ?? '']).filter(([, value]) => value);
  return new URLSearchParams(given).toString();
}
