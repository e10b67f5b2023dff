import { useMutation, useMutationState, useQueryClient } from '@tanstack/react-query';
import { useApi } from '../api/api.tsx';
import { explainFailure } from '../api/explain-failure.ts';
import { useAnnounce } from '../api/live.tsx';

export type PracticeDay = { run(): void; running: boolean; error: string | null };

/** Runs one practice day at a time. Its state is shared by every screen that can start one. */
export function usePracticeDay(): PracticeDay {
  const api = useApi();
  const queries = useQueryClient();
  const announce = useAnnounce();
  const mutationKey = api.practice.runDay.mutationKey();

  const { mutate } = useMutation(
    api.practice.runDay.mutationOptions({
      async onSettled(_, error) {
        await queries.invalidateQueries({ queryKey: api.practice.status.key() });
        announce({
          title: error ? 'The practice day has stopped' : 'The practice day is over',
          body: errorOf(error) ?? 'The Overview shows what now needs you.',
          needsSomeone: error !== null,
          place: { screen: 'overview' },
        });
      },
    }),
  );
  const latest = useMutationState({ filters: { mutationKey } }).at(-1);

  return {
    run() {
      if (queries.isMutating({ mutationKey }) === 0) mutate(undefined);
    },
    running: latest?.status === 'pending',
    error: errorOf(latest?.error ?? null),
  };
}

function errorOf(error: Error | null): string | null {
  return error && explainFailure(error, true).cause;
}
