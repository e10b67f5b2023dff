import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { useApi } from '../api/api.tsx';

export const APPEARANCES = ['system', 'light', 'dark'] as const;
export type Appearance = (typeof APPEARANCES)[number];

// Stored in the journal, since a browser's storage is per port, and the port changes at each start.
const INPUT = { key: 'appearance' };

/** The person's choice, or null until the journal has answered. */
export function useAppearance(): Appearance | null {
  const { data, isPending } = useQuery(useApi().preferences.get.queryOptions({ input: INPUT }));
  return isPending ? null : (APPEARANCES.find((known) => known === data) ?? 'system');
}

export function useChooseAppearance(): (appearance: Appearance) => void {
  const api = useApi();
  const queries = useQueryClient();
  const queryKey = api.preferences.get.queryKey({ input: INPUT });

  return useMutation({
    scope: { id: INPUT.key },
    mutationFn: (value: Appearance) => api.preferences.set.call({ ...INPUT, value }),
    onMutate: (value) => queries.setQueryData(queryKey, value),
  }).mutate;
}
