import { Text, Textarea } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Action } from '../../api/use-action.ts';
import { FormDialog } from './form-dialog.tsx';
import { type Field, useFields } from './use-fields.ts';

const REASON: Field<string> = {
  initial: '',
  parse: (text) => (text === '' ? { error: 'Say why.' } : { value: text }),
};

type Props = {
  title: string;
  submit: string;
  action: Action<{ reason: string }>;
  onClose(): void;
  children: ReactNode;
};

/** Asks why, before a step that the journal keeps with its reason. */
export function ReasonDialog({ children, ...dialog }: Props): ReactNode {
  const fields = useFields({ reason: REASON });

  return (
    <FormDialog {...dialog} fields={fields} failure="That did not work">
      <Text>{children}</Text>
      <Textarea label="Reason" maxLength={1_000} data-autofocus {...fields.bind('reason')} />
    </FormDialog>
  );
}
