import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { Diagnosed } from '../../shared/investigation.ts';
import type { TransferView } from '../../shared/views.ts';
import { useApi } from '../api/api.tsx';

/** A diagnosis asks the chains, so it is made again only when the transfer moves on, or now and then. */
const AGAIN_AFTER_MS = 15_000;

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
