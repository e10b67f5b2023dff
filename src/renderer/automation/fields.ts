import { parseAmount } from '../../shared/amount.ts';
import type { Field } from '../components/form/use-fields.ts';

const MOST_DECIMALS = 18;

export function required(initial: string, error = 'This is needed.'): Field<string> {
  return { initial, parse: (value) => (value === '' ? { error } : { value }) };
}

export function optional(initial = ''): Field<string | undefined> {
  return { initial, parse: (text) => ({ value: text || undefined }) };
}

/** It stays text. The desk, which knows the token, checks the number of decimals. */
export function amountField(initial: string): Field<string> {
  return {
    initial,
    parse(value) {
      const parsed = parseAmount(value, MOST_DECIMALS);
      if ('value' in parsed) return { value };
      return { error: value === '' ? 'Give an amount.' : parsed.error };
    },
  };
}
