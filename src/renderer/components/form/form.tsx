import { Stack } from '@mantine/core';
import type { ReactNode, SubmitEvent } from 'react';
import { flushSync } from 'react-dom';
import { focusFirstError } from './focus-first-error.ts';
import type { Fields } from './use-fields.ts';

type Props<Values> = {
  fields: Fields<Values>;
  onSubmit(values: Values): void;
  children: ReactNode;
};

/** Submits its fields if all are valid, and otherwise focuses the first invalid one. */
export function Form<Values>({ fields, onSubmit, children }: Props<Values>): ReactNode {
  function submit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();

    if (fields.values) {
      onSubmit(fields.values);
    } else {
      flushSync(fields.showErrors);
      focusFirstError(event.currentTarget);
    }
  }

  return (
    <form onSubmit={submit} noValidate autoComplete="off" spellCheck={false}>
      <Stack gap="sm">{children}</Stack>
    </form>
  );
}
