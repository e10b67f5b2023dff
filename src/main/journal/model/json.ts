import { messageOf, UnavailableError } from '../../../shared/errors.ts';
import { decompress } from './compression.ts';

/** JSON in which a bigint is `{"$int": "123"}`, so that amounts are stored exactly, as text. */
export function encode(value: unknown): string {
  return JSON.stringify(value, (_key, item: unknown) =>
    typeof item === 'bigint' ? { $int: item.toString() } : item,
  );
}

/** Reads what `encode` wrote, compressed or not. The caller names the type, and nothing checks it. */
export function decode<T>(text: string): T {
  try {
    return revive(JSON.parse(decompress(text))) as T;
  } catch (error) {
    throw damage(`A record cannot be read (${messageOf(error)})`);
  }
}

/** It is no refusal, since a command's earlier steps may have paid. */
export function damage(fault: string): UnavailableError {
  return new UnavailableError(`The journal is damaged. ${fault}. Restore a backup.`);
}

// Several times faster than a reviver, which JSON.parse calls for every scalar.
function revive(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;

  if (Array.isArray(value)) return value.map(revive);

  const fields = value as Record<string, unknown>;
  if (typeof fields.$int === 'string') return BigInt(fields.$int);

  for (const key in fields) {
    const field = fields[key];
    if (typeof field === 'object' && field !== null) fields[key] = revive(field);
  }
  return fields;
}
