export type Turns = {
  /** The write lock: runs after all earlier work, and alone. */
  alone<T>(work: () => Promise<T>): Promise<T>;
  /** The read lock: runs beside other readers, but never beside a writer. */
  together<T>(work: () => Promise<T>): Promise<T>;
};

/** A readers-writer lock that serves in order of arrival, so that neither kind starves. */
export function createTurns(): Turns {
  let lastAlone: Promise<unknown> = Promise.resolve();
  const unfinished = new Set<Promise<unknown>>();

  return {
    alone(work) {
      const result = Promise.allSettled([lastAlone, ...unfinished]).then(work);
      lastAlone = result.catch(() => undefined);
      return result;
    },

    together(work) {
      const result = lastAlone.then(work);
      unfinished.add(result);
      return result.finally(() => unfinished.delete(result));
    },
  };
}
