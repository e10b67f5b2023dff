import { Kbd, TextInput } from '@mantine/core';
import { useHotkeys } from '@mantine/hooks';
import { Search } from 'lucide-react';
import { type ReactNode, useRef } from 'react';
import { useQueryString } from '../routing/use-query-string.ts';

/** Keeps its text in the URL, as `search`. The slash key focuses it. */
export function SearchBox({
  label,
  placeholder,
}: {
  label: string;
  placeholder: string;
}): ReactNode {
  const query = useQueryString();
  const input = useRef<HTMLInputElement>(null);

  useHotkeys([['/', () => input.current?.focus()]]);

  return (
    <TextInput
      ref={input}
      type="search"
      aria-label={label}
      placeholder={placeholder}
      maxLength={200}
      leftSection={<Search size={15} />}
      rightSection={<Kbd size="xs">/</Kbd>}
      flex={1}
      maw={520}
      value={query.get('search') ?? ''}
      onChange={(event) => query.replace({ search: event.currentTarget.value })}
    />
  );
}
