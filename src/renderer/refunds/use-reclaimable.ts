import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { Tally } from '../../shared/overview.ts';
import type { Reclaim } from '../../shared/transfer-state.ts';
import { useApi } from '../api/api.tsx';

/** How much is due back in one state. */
export function useReclaimable(state: Reclaim['state']): UseQueryResult<Tally> {
  return useQuery(useApi().refunds.total.queryOptions({ input: { state } }));
}
