import { transferQuerySchema } from '../../shared/views.ts';
import type { QueryString } from '../routing/use-query-string.ts';
import type { TransferFilter } from './use-transfers.ts';

const FILTER_KEYS = [
  'search',
  'status',
  'chain',
  'token',
  'rail',
  'account',
  'payee',
  'since',
  'until',
];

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

  const accounts = given.account === undefined ? undefined : [given.account];
  // A date that is half typed can have a year of five digits, and must not drop the other filters.
  const [since, until] = [given.since, given.until].map(
    (day) => schema.shape.since.safeParse(day).data,
  );

  return schema.safeParse({ ...given, ...status, accounts, since, until }).data ?? schema.parse({});
}

export function isFiltered({ sort: _, direction: __, ...filter }: SortedFilter): boolean {
  return Object.values(filter).some((value) => value !== undefined);
}

/** The filter and sort keys of the URL, in a fixed order so that two can be compared. */
export function spellFilter(query: QueryString): string {
  const given = KEYS.map((key) => [key, query.get(key) ?? '']).filter(([, value]) => value);
  return new URLSearchParams(given).toString();
}
