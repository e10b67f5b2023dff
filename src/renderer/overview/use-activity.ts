import { keepPreviousData, type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { Activity } from '../../shared/overview.ts';
import { useApi } from '../api/api.tsx';
import { useQueryString } from '../routing/use-query-string.ts';

export const PERIODS = [7, 30, 90] as const;

/** How many days the figures and charts cover, from the URL. */
export function usePeriod(): number {
  const given = Number(useQueryString().get('days'));
  return PERIODS.find((days) => days === given) ?? 30;
}

export function useActivity(): UseQueryResult<Activity> {
  const input = { days: usePeriod() };
  return useQuery(
    useApi().overview.activity.queryOptions({ input, placeholderData: keepPreviousData }),
  );
}
