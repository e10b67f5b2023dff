import { useQuery } from '@tanstack/react-query';
import type { KeyView } from '../../../shared/keys.ts';
import { useApi } from '../../api/api.tsx';
import { POLL_INTERVAL_MS } from '../../api/network.ts';

/** The home's keystores. Polled, since no event is sent when one locks itself. */
export function useKeys(): KeyView[] {
  const options = useApi().keys.list.queryOptions({
    refetchInterval: POLL_INTERVAL_MS,
    staleTime: 0,
  });
  return useQuery(options).data ?? [];
}
