import { Button, type ButtonProps } from '@mantine/core';
import type { MouseEvent, ReactNode } from 'react';
import type { Action } from '../api/use-action.ts';

/** A button that runs an action, and shows that it is running. */
export function ActionButton({ action, ...props }: ButtonProps & { action: Action }): ReactNode {
  function onClick({ detail: clicks }: MouseEvent): void {
    // The second click of a double click can land on a button that the first click revealed.
    if (clicks <= 1) action.run();
  }

  return <Button {...props} loading={action.busy} onClick={onClick} />;
}
