import type { ButtonProps } from '@mantine/core';

/** A low-key style for a button that appears on every row. */
export const ROW_BUTTON: ButtonProps = {
  variant: 'subtle',
  size: 'compact-sm',
  c: 'var(--accent)',
};
