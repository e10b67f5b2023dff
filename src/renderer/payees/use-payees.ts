import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { PayeeView } from '../../shared/payee.ts';
import { useApi } from '../api/api.tsx';

export type Entry = PayeeView['addresses'][number];

export function usePayees(): UseQueryResult<PayeeView[]> {
  return useQuery(useApi().payees.list.queryOptions());
}
