import type { ChangeEvent } from 'react';
import type { Problem } from '../../shared/problem.ts';
import { inDeskWords } from '../../shared/words.ts';
import type { ComposeForm } from './form.ts';

/** The properties that tie an input to its place in the form. */
export type Binding = {
  value: string;
  error: string | undefined;
  onChange(change: string | ChangeEvent<HTMLInputElement | HTMLSelectElement>): void;
};

export type Binder = (
  name: Exclude<keyof ComposeForm, 'cards' | 'rank' | 'withinSeconds' | 'split'>,
) => Binding;

/**
 * Fields are named after the columns of a payout file, so an error's column identifies its field.
 */
export function createBinder(
  form: ComposeForm,
  errors: readonly Problem[],
  edit: (changes: Partial<ComposeForm>) => void,
): Binder {
  const shown = errors.map((error) => ({ ...error, message: inDeskWords(error.message) }));

  return (name) => ({
    value: form[name],
    error: shown.find(({ column }) => column === name)?.message,
    onChange: (change) =>
      edit({ [name]: typeof change === 'string' ? change : change.target.value }),
  });
}
