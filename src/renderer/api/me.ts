import { useQuery } from '@tanstack/react-query';
import type { Api } from '../../main/api/client.ts';
import { must } from '../../shared/collections.ts';
import { useApi } from './api.tsx';

export type Me = Awaited<ReturnType<Api['me']>>;
export type Permission = Me['permissions'][number];

/** NetworkGate shows no screen until this is known. */
export function useMe(): Me {
  return must(useQuery(useApi().me.queryOptions()).data);
}

/** Only for what to show. The main process checks every call. */
export function useMay(permission: Permission): boolean {
  return useMe().permissions.includes(permission);
}
