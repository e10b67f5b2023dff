import { NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import { useQueryString } from '../routing/use-query-string.ts';

type Props = {
  /** The URL query key that this menu sets. */
  name: string;
  label: string;
  /** The choice that filters nothing. */
  all: string;
  choices: readonly { value: string; label: string }[];
};

export function FilterMenu({ name, label, all, choices }: Props): ReactNode {
  const query = useQueryString();

  return (
    <NativeSelect
      aria-label={label}
      maw={240}
      data={[{ value: '', label: all }, ...choices]}
      value={query.get(name) ?? ''}
      onChange={(event) => query.replace({ [name]: event.currentTarget.value })}
    />
  );
}
