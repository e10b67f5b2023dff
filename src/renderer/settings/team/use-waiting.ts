import { useQuery } from '@tanstack/react-query';
import type { WaitingChange } from '../../../shared/waiting.ts';
import { useApi } from '../../api/api.tsx';
import { useMay, useMe } from '../../api/me.ts';

/** The changes that wait for a second admin. Null for anybody but an admin of a team. */
export function useWaiting(): WaitingChange[] | null {
  const { isTeam } = useMe();
  const enabled = useMay('administer') && isTeam;
  const { data = [] } = useQuery(useApi().changes.list.queryOptions({ enabled }));
  return enabled ? data : null;
}
