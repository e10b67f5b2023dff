import type { ButtonProps } from '@mantine/core';

/** A low-key style for a button that appears on every row. */
export const ROW_BUTTON: ButtonProps = {
  variant: 'subtle',
  size: 'compact-sm',
  // Unlike `c`, this leaves a disabled button grey.
  style: { '--button-color': 'var(--accent)' },
};
