import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { PayeeView } from '../../shared/payee.ts';
import { useApi } from '../api/api.tsx';

const WAIT_POLL_MS = 10_000;

export type Entry = PayeeView['addresses'][number];

export function usePayees(): UseQueryResult<PayeeView[]> {
  return useQuery({
    ...useApi().payees.list.queryOptions(),
    // A waiting time ends with no change to the journal.
    refetchInterval: ({ state }) =>
      state.data?.some(({ addresses }) => addresses.some(({ awaits }) => awaits))
        ? WAIT_POLL_MS
        : false,
  });
}
