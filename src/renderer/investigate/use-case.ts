import { keepPreviousData, type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { CaseSummary } from '../../shared/cases.ts';
import type { Diagnosed } from '../../shared/investigation.ts';
import type { TransferView } from '../../shared/views.ts';
import { useApi } from '../api/api.tsx';

/** A diagnosis asks the chains, so it is made again only when the transfer moves on, or now and then. */
const AGAIN_AFTER_MS = 15_000;
const CASES_AGAIN_AFTER_MS = 60_000;

export function useCase(initial: Diagnosed): Diagnosed {
  const api = useApi();
  const input = { id: initial.id };
  const { data: latest = initial } = useQuery(api.transfers.get.queryOptions({ input }));

  const options = api.support.diagnose.queryOptions({ input });
  const { data } = useQuery({
    ...options,
    queryKey: [...options.queryKey, markOf(latest)],
    initialData: markOf(latest) === markOf(initial) ? initial : undefined,
    placeholderData: keepPreviousData,
    staleTime: AGAIN_AFTER_MS,
    refetchInterval: AGAIN_AFTER_MS,
    gcTime: 0,
  });
  return data ?? initial;
}

/** As `useCase`, for all that a search found. Only those that have moved on are diagnosed again. */
export function useFound(initial: readonly Diagnosed[]): readonly Diagnosed[] {
  const api = useApi();
  const ids = initial.map(({ id }) => id);
  const { data: latest = [] } = useQuery(api.transfers.byIds.queryOptions({ input: { ids } }));

  const marks = new Map(initial.map((each) => [each.id, markOf(each)]));
  const moved = latest.filter((each) => markOf(each) !== marks.get(each.id));
  const options = api.support.diagnoseMany.queryOptions({
    input: { ids: moved.map(({ id }) => id) },
  });
  const { data = [] } = useQuery({
    ...options,
    queryKey: [...options.queryKey, moved.map(markOf)],
    enabled: moved.length > 0,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });

  const again = new Map(moved.length > 0 ? data.map((each) => [each.id, each]) : []);
  return initial.map((each) => again.get(each.id) ?? each);
}

/** The transfers of the case `id`, or of all `cases`, diagnosed again whenever one moves on. */
export function useDiagnoses(
  cases: readonly CaseSummary[],
  id?: string,
): UseQueryResult<Diagnosed[]> {
  const options = useApi().cases.diagnose.queryOptions({ input: { id } });
  const progress = cases.flatMap(({ transfers }) => transfers.map(({ id, now }) => [id, now]));

  return useQuery({
    ...options,
    queryKey: [...options.queryKey, progress],
    placeholderData: keepPreviousData,
    refetchInterval: CASES_AGAIN_AFTER_MS,
    gcTime: 0,
  });
}

function markOf(transfer: TransferView): string {
  const { status, summary, final, stale, stages, books, canResend, resentAs, dismissal } = transfer;
  return [
    status,
    summary,
    final,
    stale,
    stages.length,
    books.held,
    canResend,
    resentAs,
    dismissal?.at,
  ].join();
}
