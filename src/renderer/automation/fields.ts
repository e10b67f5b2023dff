import type { Field } from '../components/form/use-fields.ts';

export function required(initial: string, error = 'This is needed.'): Field<string> {
  return { initial, parse: (value) => (value === '' ? { error } : { value }) };
}

export function optional(initial = ''): Field<string | undefined> {
  return { initial, parse: (text) => ({ value: text || undefined }) };
}
