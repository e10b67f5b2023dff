import { useSet } from '@mantine/hooks';
import { useQuery } from '@tanstack/react-query';
import { useEffect } from 'react';
import { useApi } from '../api/api.tsx';

/**
 * The ids of the ticked transfers. An id is dropped once it has nothing to reclaim, whoever
 * refunded it.
 */
export function useSelection(): Set<string> {
  const selected = useSet<string>();
  const { data: transfers } = useQuery(
    useApi().transfers.byIds.queryOptions({ input: { ids: [...selected] }, gcTime: 0 }),
  );

  useEffect(() => {
    for (const { id, reclaim } of transfers ?? []) {
      if (reclaim?.state !== 'now' && selected.has(id)) selected.delete(id);
    }
  }, [transfers, selected]);
  return selected;
}
