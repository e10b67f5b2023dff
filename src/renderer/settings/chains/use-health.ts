import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { ChainHealth, ChainNodes } from '../../../shared/settings.ts';
import { useApi } from '../../api/api.tsx';
import { POLL_INTERVAL_MS } from '../../api/network.ts';

export function useHealth(chains: readonly ChainNodes[]): UseQueryResult<ChainHealth[]> {
  const api = useApi();

  return useQuery({
    // Health is matched to nodes by position, so a result is valid only for the same list of nodes.
    queryKey: ['health', chains.map(({ name, nodes }) => [name, nodes])],
    queryFn: ({ signal }) => api.settings.health.call(undefined, { signal }),
    refetchInterval: POLL_INTERVAL_MS,
    gcTime: 0,
  });
}
