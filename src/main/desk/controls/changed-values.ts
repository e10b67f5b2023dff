// Compares two values key by key, for a reader who must not see a secret.
import { createHash } from 'node:crypto';
import type { ChangedValue } from '../../../shared/audit.ts';
import { own, unique } from '../../../shared/collections.ts';
import { redacted } from '../../../shared/log.ts';

/** By dotted key. `digest` tells apart two values that read alike once redacted. */
export type FlatValues = Record<string, { text: string; digest?: string }>;

const EMPTY = '{}';

/** Too short to stand for the key that it covers. */
const DIGEST_DIGITS = 8;

/** A policy's long numbers and a journal's hashes are no secrets, and must be compared whole. */
const SHOWN_WHOLE = /(^|\.)(policy\.|head$)/;

export function flatten(value: unknown): FlatValues {
  return Object.fromEntries(leavesOf(value, ''));
}

export function changesBetween(before: FlatValues, after: FlatValues): ChangedValue[] {
  const keys = unique([...Object.keys(before), ...Object.keys(after)]);

  return keys.flatMap((key): ChangedValue[] => {
    const [old, current] = [own(before, key), own(after, key)];
    if (old?.text === current?.text) {
      if (!old || old.digest === current?.digest) return [];
      return [{ key, before: old.text, after: `${old.text} (the hidden part changed)` }];
    }
    // The keys inside it say more than that it is, or was, empty.
    if ((old ?? current)?.text === EMPTY && keys.some((each) => each.startsWith(`${key}.`)))
      return [];
    return [{ key, before: old?.text ?? null, after: current?.text ?? null }];
  });
}

export function changedValues(before: unknown, after: unknown): ChangedValue[] {
  return changesBetween(flatten(before), flatten(after));
}

/** As the old and new values of an event. */
export function sidesOf(changes: readonly ChangedValue[]): { before: object; after: object } {
  const side = (name: 'before' | 'after'): object =>
    Object.fromEntries(changes.map((change) => [change.key, change[name]]));
  return { before: side('before'), after: side('after') };
}

function leavesOf(value: unknown, key: string): [string, FlatValues[string]][] {
  if (value === null || value === undefined) return [];
  if (typeof value !== 'object') return [[key || 'value', leafOf(key, [value])]];
  if (Array.isArray(value) && value.every((item) => typeof item !== 'object'))
    return [[key || 'value', value.length > 0 ? leafOf(key, value) : { text: '[]' }]];

  const entries = Array.isArray(value) ? labelled(value) : Object.entries(value);
  if (entries.length === 0) return key ? [[key, { text: EMPTY }]] : [];
  return entries.flatMap(([name, item]) => leavesOf(item, key ? `${key}.${name}` : name));
}

/** A limit goes by its token, since its place in the list tells a reader nothing. */
function labelled(items: readonly ({ token?: unknown } | null)[]): [string, unknown][] {
  const tokens = items.map((item) => item?.token);
  const isNamed = new Set(tokens.filter((each) => typeof each === 'string')).size === items.length;
  return items.map((item, index) => [`${isNamed ? tokens[index] : index + 1}`, item]);
}

function leafOf(key: string, items: readonly unknown[]): FlatValues[string] {
  const whole = items.join(', ');
  const text = SHOWN_WHOLE.test(key) ? whole : items.map((item) => shown(`${item}`)).join(', ');
  if (text === whole) return { text };
  return { text, digest: createHash('sha256').update(whole).digest('hex').slice(0, DIGEST_DIGITS) };
}

/** A URL is parsed, since its key may follow a space or be part of its password. */
function shown(text: string): string {
  const origin = URL.canParse(text) ? new URL(text).origin : 'null';
  return redacted(origin === 'null' ? text : origin);
}
