import { z } from 'zod';
import type { Preference } from '../../components/preferences/preference.ts';

const savedFilterSchema = z.object({
  name: z.string(),
  /** The query string of the Transfers screen: `status=refundable&chain=base`. */
  query: z.string(),
});
export type SavedFilter = z.output<typeof savedFilterSchema>;

export const SAVED_FILTERS: Preference<SavedFilter[]> = {
  key: 'saved-filters',
  schema: z.array(savedFilterSchema),
};
