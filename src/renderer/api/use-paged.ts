import { hashKey, keepPreviousData, type QueryKey, useQuery } from '@tanstack/react-query';
import { useCallback, useState } from 'react';

/** The loaded page moves by this many rows, and reaches a step above and below the screen. */
const STEP = 50;
const PAGE_ROWS = 3 * STEP;

export type PageRequest = { offset: number; limit: number };
export type Page<Row> = { rows: Row[]; total: number; capped?: boolean };

export type Paged<Row> = {
  /** Changes when the list is replaced, as by a new filter. */
  identity: string;
  /** Null until the first answer. */
  total: number | null;
  /** There are more than `total`, which grows as the end comes near. */
  capped?: boolean;
  error: Error | null;
  at(index: number): Row | undefined;
  /** Says which row is at the top of the screen. */
  follow(index: number): void;
  retry(): void;
};

/** A list of any length, of which only the page around the screen is ever loaded. */
export function usePaged<Row>(
  key: QueryKey,
  load: (page: PageRequest, signal: AbortSignal) => Promise<Page<Row>>,
): Paged<Row> {
  const [offset, setOffset] = useState(0);

  const { data, error, refetch } = useQuery({
    queryKey: [...key, offset],
    queryFn: async ({ signal }) => ({
      offset,
      ...(await load({ offset, limit: PAGE_ROWS }, signal)),
    }),
    placeholderData: keepPreviousData,
    gcTime: 30_000,
  });

  const follow = useCallback((index: number) => {
    setOffset(Math.max(0, Math.round(index / STEP) - 1) * STEP);
  }, []);

  return {
    identity: hashKey(key),
    total: data?.total ?? null,
    capped: data?.capped ?? false,
    error,
    at: (index) => data?.rows[index - data.offset],
    follow,
    retry: () => void refetch(),
  };
}
