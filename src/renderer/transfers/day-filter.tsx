import { Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useQueryString } from '../routing/use-query-string.ts';

/** One end of the days on which transfers were created. `name` is its key in the URL. */
export function DayFilter({ name, label }: { name: string; label: string }): ReactNode {
  const query = useQueryString();

  return (
    <TextInput
      type="date"
      aria-label={`${label} day, in UTC`}
      title="The day on which it was created, in UTC"
      max="9999-12-31"
      leftSection={
        <Text size="sm" c="dimmed">
          {label}
        </Text>
      }
      leftSectionWidth={52}
      value={query.get(name) ?? ''}
      onChange={(event) => query.replace({ [name]: event.currentTarget.value })}
    />
  );
}
