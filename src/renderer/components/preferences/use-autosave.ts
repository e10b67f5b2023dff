import { useDebouncedCallback, useWindowEvent } from '@mantine/hooks';
import { useState } from 'react';
import { type Preference, useStorePreference } from './preference.ts';

const SAVE_PAUSE_MS = 400;

export type Autosaved<Value> = {
  value: Value;
  saved: boolean;
  saveError: Error | null;
  change(value: Value): void;
  /** Stores this value at once, and cancels any pending save. */
  leave(value: Value | null): void;
};

/** A value that is being edited. It is stored whenever typing pauses or the person leaves. */
export function useAutosave<Value>(
  preference: Preference<Value>,
  initial: Value,
): Autosaved<Value> {
  const [value, setValue] = useState(initial);
  const store = useStorePreference(preference);
  const save = useDebouncedCallback((next: Value) => store.mutate(next), {
    delay: SAVE_PAUSE_MS,
    flushOnUnmount: true,
  });

  useWindowEvent('blur', () => save.flush());

  return {
    value,
    saved: store.isIdle ? value === initial : store.isSuccess && store.variables === value,
    saveError: store.error,
    change(next) {
      setValue(next);
      save(next);
    },
    leave(last) {
      save.cancel();
      store.mutate(last);
    },
  };
}
