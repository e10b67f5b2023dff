import { ActionIcon } from '@mantine/core';
import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import classes from './actions.module.css';

type Props = { label: string; icon: LucideIcon; off?: boolean; onClick(): void };

/** It stays focusable when `off`, so that moving a card to the end does not lose the focus. */
export function IconButton({ label, icon: Icon, off = false, onClick }: Props): ReactNode {
  return (
    <ActionIcon
      variant="subtle"
      color="gray"
      size={24}
      className={classes.small}
      aria-label={label}
      title={label}
      aria-disabled={off}
      data-disabled={off || undefined}
      // The second half of a double click would land on whatever has moved into this place.
      onClick={({ detail: clicks }) => !off && clicks <= 1 && onClick()}
    >
      <Icon size={15} />
    </ActionIcon>
  );
}
