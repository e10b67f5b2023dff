/** Splits `items` into runs of at most `size`. */
export function chunked<T>(items: readonly T[], size: number): T[][] {
  const chunks: T[][] = [];
  for (let start = 0; start < items.length; start += size) {
    chunks.push(items.slice(start, start + size));
  }
  return chunks;
}

/** Splits `items`, in order, into the longest runs that `fits` allows. A run is never empty. */
export function cut<T>(items: readonly T[], fits: (run: readonly T[]) => boolean): Group<T>[] {
  const runs: Group<T>[] = [];

  for (const item of items) {
    const run = runs.at(-1);
    if (run && fits([...run, item])) run.push(item);
    else runs.push([item]);
  }
  return runs;
}

export type Group<T> = [T, ...T[]];

/** Gathers items that share a key, in order of first appearance. */
export function grouped<T>(items: Iterable<T>, keyOf: (item: T) => string | number): Group<T>[] {
  return [...Map.groupBy(items, keyOf).values()] as Group<T>[];
}

export function unique<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

/** Pairs each item with its answer. It throws if the lengths differ. */
export function zip<A, B>(items: readonly A[], answers: readonly B[]): [A, B][] {
  if (items.length !== answers.length) {
    throw new RangeError(`Expected ${items.length} answers, but got ${answers.length}.`);
  }
  return items.map((item, index) => [item, answers[index] as B]);
}

/** `Math.min`, for lists too long to spread into arguments. */
export function lowest(numbers: readonly number[]): number {
  return numbers.reduce((least, number) => Math.min(least, number), Number.POSITIVE_INFINITY);
}

/** Looks up an own property, since a key that a person wrote may be `constructor`. */
export function own<T>(record: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}

export function picked<T, K extends keyof T>(record: T, ...keys: K[]): Pick<T, K> {
  return Object.fromEntries(keys.map((key) => [key, record[key]])) as Pick<T, K>;
}

/** Asserts that a value exists, for a look-up that can miss only through a bug. */
export function must<T>(value: T | null | undefined): T {
  if (value === null || value === undefined)
    throw new TypeError('A value that must exist is missing.');
  return value;
}

/** Leaves out each field whose value is undefined, so that it is absent. */
export function defined<T extends object>(fields: T): Partial<T> {
  const entries = Object.entries(fields).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries) as Partial<T>;
}
