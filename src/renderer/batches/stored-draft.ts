import type { UseMutationResult, UseQueryResult } from '@tanstack/react-query';
import {
  type Preference,
  usePreference,
  useStorePreference,
} from '../components/preferences/preference.ts';
import { type Draft, draftSchema } from './draft.ts';

export const STORED_DRAFT: Preference<Draft> = {
  key: 'batch-draft',
  schema: draftSchema,
  isBlank: ({ text }) => text.trim() === '',
};

/** The draft that the journal keeps, so that it survives a restart. */
export function useStoredDraft(options?: { enabled: boolean }): UseQueryResult<Draft | null> {
  return usePreference(STORED_DRAFT, options);
}

/** Replaces the stored draft. Null drops it. */
export function useStoreDraft(): UseMutationResult<unknown, Error, Draft | null> {
  return useStorePreference(STORED_DRAFT);
}
