import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { Inbox, InboxItem } from '../../shared/inbox.ts';
import { useApi } from '../api/api.tsx';

export function useInbox(): UseQueryResult<Inbox> {
  return useQuery(useApi().approvals.list.queryOptions());
}

export function useInboxItem(batch: string): UseQueryResult<InboxItem | null> {
  return useQuery(useApi().approvals.get.queryOptions({ input: { batch } }));
}

/** A desk with no approvers is not shown a screen for them. */
export function useHasInbox(): boolean {
  const { data } = useInbox();
  return data !== undefined && (data.hasApprovers || data.batches.length > 0);
}
