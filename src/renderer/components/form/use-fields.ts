import { type ChangeEvent, useState } from 'react';
import type { Parsed } from '../../../shared/parsed.ts';

export type Field<Value> = {
  initial: string;
  /** Do not trim: leading and trailing spaces are part of the value. */
  verbatim?: boolean;
  /** `textOf` gives another field of the form, as typed. */
  parse(text: string, textOf?: (name: string) => string): Parsed<Value>;
};

type Binding = {
  value: string;
  error: string | undefined;
  onChange(event: ChangeEvent<HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement>): void;
};

export type Fields<Values> = {
  /** Null while any field is wrong. */
  values: Values | null;
  changed: boolean;
  /** The properties that tie an input to its field. */
  bind(name: keyof Values): Binding;
  showErrors(): void;
  reset(): void;
};

/**
 * A form's text and parsed values. Only edits are held, so an untouched field follows `initial`.
 */
export function useFields<Values>(
  fields: { [Name in keyof Values]: Field<Values[Name]> },
): Fields<Values> {
  type Name = keyof Values;
  const [edits, setEdits] = useState<Partial<Record<Name, string>>>({});
  // Errors are hidden until the first attempt to save, since the text may be half typed.
  const [judged, setJudged] = useState(false);

  const names = Object.keys(fields) as Name[];
  const textOf = (name: Name): string => edits[name] ?? fields[name].initial;
  const read = (name: Name): Parsed<Values[Name]> => {
    const { verbatim, parse } = fields[name];
    return parse(verbatim ? textOf(name) : textOf(name).trim(), (other) => textOf(other as Name));
  };

  const sound = names.flatMap((name) => {
    const parsed = read(name);
    return 'value' in parsed ? [[name, parsed.value]] : [];
  });

  return {
    values: sound.length === names.length ? (Object.fromEntries(sound) as Values) : null,
    changed: names.some((name) => textOf(name) !== fields[name].initial),
    bind(name) {
      const parsed = read(name);

      return {
        value: textOf(name),
        error: judged && 'error' in parsed ? parsed.error : undefined,
        onChange: ({ target: { value } }) => setEdits((before) => ({ ...before, [name]: value })),
      };
    },
    showErrors: () => setJudged(true),
    reset() {
      setEdits({});
      setJudged(false);
    },
  };
}
