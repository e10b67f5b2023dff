import {
  type UseMutationResult,
  type UseQueryResult,
  useMutation,
  useQuery,
  useQueryClient,
} from '@tanstack/react-query';
import { useCallback } from 'react';
import type { ZodType } from 'zod';
import { useApi } from '../../api/api.tsx';

/** A value that the journal keeps for a screen, so that it survives a restart. */
export type Preference<Value> = {
  key: string;
  schema: ZodType<Value>;
  /** A value that is not worth keeping. */
  isBlank?(value: Value): boolean;
};

/** Null where nothing is stored that this version can read. */
export function usePreference<Value>(
  { key, schema }: Preference<Value>,
  { enabled } = { enabled: true },
): UseQueryResult<Value | null> {
  const select = useCallback((stored: string | null) => decode(schema, stored), [schema]);
  return useQuery(useApi().preferences.get.queryOptions({ input: { key }, select, enabled }));
}

/** Replaces the stored value. Null drops it. */
export function useStorePreference<Value>(
  preference: Preference<Value>,
): UseMutationResult<unknown, Error, Value | null> {
  const { key } = preference;
  const api = useApi();
  const queries = useQueryClient();
  const queryKey = api.preferences.get.queryKey({ input: { key } });

  return useMutation({
    // One scope, so that an earlier write cannot land after a later one.
    scope: { id: key },
    mutationFn: (value) => api.preferences.set.call({ key, value: encode(preference, value) }),
    onMutate: async (value) => {
      // A read that is still under way would bring back the value that this one replaces.
      await queries.cancelQueries({ queryKey });
      queries.setQueryData(queryKey, encode(preference, value));
    },
  });
}

function encode<Value>({ schema, isBlank }: Preference<Value>, value: Value | null): string | null {
  return value === null || isBlank?.(value) ? null : JSON.stringify(schema.parse(value));
}

function decode<Value>(schema: ZodType<Value>, stored: string | null): Value | null {
  try {
    return stored === null ? null : schema.parse(JSON.parse(stored));
  } catch {
    return null;
  }
}
