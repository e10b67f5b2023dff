// An edit as data, so that it can wait and be applied later without undoing other edits.
import { isDeepStrictEqual } from 'node:util';
import { own, unique } from '../../../../shared/collections.ts';
import type { ConfigInput } from '../../../../shared/config.ts';

/** One account, one chain or one other top-level key, and its new value. With none, it is removed. */
export type Part = { key: string; name?: string; value?: unknown };

type Values = Record<string, unknown>;

const BY_NAME = ['accounts', 'chains'];

export function changedParts(before: ConfigInput, after: ConfigInput): Part[] {
  const keysOf = (...sides: unknown[]): string[] =>
    unique(sides.flatMap((side) => Object.keys(side ?? {})));

  return keysOf(before, after)
    .flatMap((key): Part[] =>
      BY_NAME.includes(key)
        ? keysOf(valueAt(before, { key }), valueAt(after, { key })).map((name) => ({ key, name }))
        : [{ key }],
    )
    .map((part) => ({ ...part, value: valueAt(after, part) }))
    .filter((part) => !isDeepStrictEqual(valueAt(before, part), part.value));
}

/** What the parts would replace. */
export function replacedBy(parts: readonly Part[], file: ConfigInput): unknown[] {
  return parts.map((part) => valueAt(file, part));
}

export function applyParts(parts: readonly Part[], file: Values): void {
  for (const { key, name, value } of parts)
    file[key] = name === undefined ? value : { ...(file[key] as Values), [name]: value };
}

function valueAt(file: Values, { key, name }: Part): unknown {
  return name === undefined ? file[key] : own((file[key] ?? {}) as Values, name);
}
