import { useDebouncedValue } from '@mantine/hooks';
import { hashKey, keepPreviousData, useQuery } from '@tanstack/react-query';
import { own } from '../../shared/collections.ts';
import type { RailQuote } from '../../shared/comparison.ts';
import type { Composition, CompositionPreview } from '../../shared/compose.ts';
import type { Problem } from '../../shared/problem.ts';
import { useApi } from '../api/api.tsx';
import { TYPING_PAUSE_MS } from '../components/form/typing-pause.ts';

/** Only `answered` carries figures, and only for the form's current contents. */
export type PreviewState =
  | { kind: 'incomplete' }
  | { kind: 'unfinished' }
  | { kind: 'waiting' }
  | { kind: 'unreachable'; error: Error }
  | ({ kind: 'answered' } & CompositionPreview);

export type Preview = {
  state: PreviewState;
  /**
   * Errors in cells that have not changed, kept so that typing elsewhere does not shift the layout.
   */
  cellErrors: Problem[];
  /** The last comparison of this payment. It stays while a choice among its rails is quoted. */
  rails: RailQuote[];
  /** As last answered, so that what it offers does not come and go while a person types. */
  isLarge: boolean;
  refresh(): void;
};

/** Quotes and simulates a composition whenever typing pauses, once its actions are `finished`. */
export function usePreview(composition: Composition, finished: boolean): Preview {
  const api = useApi();
  const key = hashKey([composition]);
  const [restedKey] = useDebouncedValue(key, TYPING_PAUSE_MS);
  const { recipient, amount } = composition.cells;
  const payment = hashKey([
    { ...composition, rank: null, split: null, cells: { ...composition.cells, rail: null } },
  ]);

  // Keyed by the current form, so a change drops the old answer at once. Only the request is
  // debounced.
  const { data, error, isFetching, isPlaceholderData, refetch } = useQuery({
    queryKey: ['preview', key],
    queryFn: async ({ signal }) => ({
      asked: composition.cells,
      payment,
      ...(await api.compose.preview.call(composition, { signal })),
    }),
    enabled: finished && key === restedKey && Boolean(recipient || amount),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });

  function stateOf(): PreviewState {
    if (!recipient || !amount) return { kind: 'incomplete' };
    if (!finished) return { kind: 'unfinished' };
    if (error && !isFetching) return { kind: 'unreachable', error };
    if (!data || isFetching || isPlaceholderData) return { kind: 'waiting' };
    return { kind: 'answered', ...data };
  }

  function stillHolds({ code, column }: Problem): boolean {
    if (code !== 'bad_value' || column === null || !data) return false;

    // A blank cell shows no error.
    const text = own(composition.cells, column);
    return Boolean(text) && text === own(data.asked, column);
  }

  return {
    state: stateOf(),
    cellErrors: data?.errors.filter(stillHolds) ?? [],
    rails: data?.payment === payment ? data.rails : [],
    isLarge: Boolean(data?.parts || data?.warnings.some(({ code }) => code === 'large_transfer')),
    refresh: () => void refetch(),
  };
}
