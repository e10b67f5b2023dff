// What the desk has learned about its nodes, kept in the home so that the next command starts with it.
// It only saves requests and refusals: a file that is lost, damaged or unwritable does no harm.
import { createHash } from 'node:crypto';
import { z } from 'zod';
import { DAY_MS } from '../../shared/words.ts';
import { readIfPresent, writeAtomically } from '../disk.ts';

export type Cached<T> = { get(): T | undefined; set(value: T | undefined): void };

/** `key` is stored as a hash, since a node's URL may hold an API key. */
export type NodeCache = <T>(key: string, schema: z.ZodType<T>, days?: number) => Cached<T>;

const fileSchema = z.record(z.string(), z.object({ value: z.unknown(), expires: z.number() }));
type Entries = z.output<typeof fileSchema>;

/** Without a path, it lasts as long as the process. Entries expire, so a raised limit is noticed. */
export function createNodeCache(path?: string): NodeCache {
  let entries: Entries | undefined;

  return (key, schema, days = 1) => {
    const id = createHash('sha256').update(key).digest('hex').slice(0, 32);

    return {
      get() {
        entries ??= read(path);
        const entry = entries[id];
        return entry && entry.expires > Date.now() ? schema.safeParse(entry.value).data : undefined;
      },

      set(value) {
        entries ??= read(path);
        if (value === undefined && !entries[id]) return;

        const entry = { value, expires: value === undefined ? 0 : Date.now() + days * DAY_MS };
        entries[id] = entry;
        // Read again, so that what another process has learned meanwhile is kept.
        if (path) write(path, { ...read(path), [id]: entry });
      },
    };
  };
}

function read(path: string | undefined): Entries {
  try {
    return path ? fileSchema.parse(JSON.parse(`${readIfPresent(path) ?? '{}'}`)) : {};
  } catch {
    return {};
  }
}

function write(path: string, entries: Entries): void {
  const live = Object.entries(entries).filter(([, { expires }]) => expires > Date.now());
  try {
    writeAtomically(path, JSON.stringify(Object.fromEntries(live)));
  } catch {
    // This process still has it, and the next one learns it again.
  }
}
