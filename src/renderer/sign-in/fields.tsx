import { TextInput, type TextInputProps } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Field } from '../components/form/use-fields.ts';
import { Notice } from '../components/notice.tsx';

export const CODE_FIELD: Field<string> = {
  initial: '',
  parse: (text) => (/^\d{3} ?\d{3}$/.test(text) ? { value: text } : { error: 'Type six digits.' }),
};

export function requiredField(error: string, verbatim = false): Field<string> {
  return { initial: '', verbatim, parse: (text) => (text ? { value: text } : { error }) };
}

export function CodeInput(props: TextInputProps): ReactNode {
  return (
    <TextInput
      label="Code"
      description="Six digits, from your authenticator app."
      inputMode="numeric"
      autoComplete="one-time-code"
      {...props}
    />
  );
}

/** Unlike `Failure`, it says nothing of money. */
export function Refusal({ title, error }: { title: string; error: Error | null }): ReactNode {
  return (
    error && (
      <Notice tone="bad" title={title}>
        {error.message}
      </Notice>
    )
  );
}
