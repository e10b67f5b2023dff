import { storageInFiles } from './in-files.ts';
import type { Storage } from './storage.ts';

/** PostgreSQL's driver is loaded only by a home that uses it. */
export function storageOf(
  folder: string,
  databaseUrl: string | undefined,
  now: () => Date,
): Storage {
  if (!databaseUrl) return storageInFiles(folder, now);

  let loading: Promise<Storage> | undefined;
  function load(): Promise<Storage> {
    loading ??= Promise.all([
      import('./in-postgres.ts'),
      import('../../journal/postgres/connection.ts'),
    ]).then(([{ storageInPostgres }, { databaseAt }]) =>
      storageInPostgres(folder, databaseAt(databaseUrl ?? ''), now),
    );
    return loading;
  }

  return {
    config: {
      read: async (inside) => (await load()).config.read(inside),
      replace: async (...given) => (await load()).config.replace(...given),
    },
    open: async (network) => (await load()).open(network),
    team: async () => (await load()).team(),
    backUp: async (file) => (await load()).backUp(file),
    restore: async (...given) => (await load()).restore(...given),
    close: async () => (await loading?.catch(() => undefined))?.close(),
  };
}
