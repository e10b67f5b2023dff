import { Checkbox, Group, Switch } from '@mantine/core';
import type { ReactNode } from 'react';
import { unique } from '../../../shared/collections.ts';

type Props = {
  label: string;
  choices: readonly string[];
  titleOf(name: string): string;
  /** Undefined allows them all, and any that is added later. */
  allowed: string[] | undefined;
  onChange(allowed: string[] | undefined): void;
};

export function AllowedList({ label, choices, titleOf, allowed, onChange }: Props): ReactNode {
  return (
    <>
      <Switch
        label={label}
        checked={allowed !== undefined}
        onChange={({ target }) => onChange(target.checked ? [...choices] : undefined)}
      />
      {allowed && (
        <Checkbox.Group aria-label={label} value={allowed} onChange={onChange}>
          <Group gap="sm">
            {unique([...choices, ...allowed]).map((name) => (
              <Checkbox key={name} value={name} label={titleOf(name)} />
            ))}
          </Group>
        </Checkbox.Group>
      )}
    </>
  );
}
