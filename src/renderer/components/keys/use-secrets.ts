import { useQuery } from '@tanstack/react-query';
import type { SecretsView } from '../../../shared/secrets.ts';
import { useApi } from '../../api/api.tsx';
import { useMay } from '../../api/me.ts';

export function useSecrets(): SecretsView | undefined {
  return useQuery(useApi().secrets.list.queryOptions({ enabled: useMay('administer') })).data;
}
