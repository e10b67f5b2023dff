import { useEffect } from 'react';
import { z } from 'zod';
import { own } from '../../../shared/collections.ts';
import { type Layout, readingSchema } from '../../../shared/reading.ts';
import {
  type Preference,
  usePreference,
  useStorePreference,
} from '../../components/preferences/preference.ts';
import type { Draft } from '../draft.ts';
import type { Check } from './use-check.ts';

type Columns = NonNullable<Draft['options']['columns']>;

/**
 * Keyed by the file's headers. A token, a chain and a decimal mark apply to one file only, and are
 * never stored.
 */
const MAPPINGS: Preference<Record<string, Columns>> = {
  key: 'column-mappings',
  schema: z.record(z.string(), readingSchema.shape.columns.unwrap()),
};

/** A mapping of columns that have no headers cannot be reused for another file. */
export function isMemorable(layout: Layout): boolean {
  return layout.some(({ header }) => !/^column \d+$/.test(header));
}

function keyOf(layout: Layout): string {
  return JSON.stringify(layout.map(({ header }) => header.toLowerCase()).sort());
}

export function useRememberColumns(): (layout: Layout, columns: Columns) => void {
  const stored = usePreference(MAPPINGS).data;
  const store = useStorePreference(MAPPINGS);
  return (layout, columns) => store.mutate({ ...stored, [keyOf(layout)]: columns });
}

/** Gives a draft the mapping that was last made for the same headers. */
export function useRememberedColumns(
  draft: Draft,
  { result, current }: Check,
  onChange: (draft: Draft) => void,
): void {
  const stored = usePreference(MAPPINGS).data ?? {};
  const layout = current && !draft.options.columns ? result?.layout : undefined;
  const columns = layout && isMemorable(layout) ? own(stored, keyOf(layout)) : undefined;

  useEffect(() => {
    if (layout && columns)
      onChange({ ...draft, options: { ...draft.options, columns: lasting(columns, layout) } });
  }, [layout, columns, draft, onChange]);
}

/** "Ignore" is not remembered for an unknown column: in the next file its cells may say "Paid". */
function lasting(columns: Columns, layout: Layout): Columns {
  const isRead = (name: string): boolean =>
    layout.some(({ header, column }) => header.toLowerCase() === name.toLowerCase() && column);

  return Object.fromEntries(
    Object.entries(columns).filter(([header, meaning]) => meaning !== 'ignore' || isRead(header)),
  );
}
