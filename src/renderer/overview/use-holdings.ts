import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { AccountBalances } from '../../shared/overview.ts';
import { useApi } from '../api/api.tsx';
import { POLL_INTERVAL_MS, useChainPollInterval } from '../api/network.ts';

/** Also polled, since a deposit from outside leaves no mark in the journal. */
export function useHoldings(): UseQueryResult<AccountBalances[]> {
  const pace = { refetchInterval: useChainPollInterval(), staleTime: POLL_INTERVAL_MS };
  return useQuery(useApi().overview.balances.queryOptions(pace));
}
