import pLimit from 'p-limit';
import type { PoolClient } from 'pg';
import type { Leases } from '../model/journal.ts';

/** No statement here waits for anything, and all of a server's work waits for them. */
const PATIENCE_MS = 10_000;

/** A frozen process keeps its connection, since its kernel answers keepalives. So silence ends it. */
const LEASE_MS = 30_000;
const RENEWALS_PER_LEASE = 6;

/** Before version 14, PostgreSQL has no such setting. */
const END_WHEN_SILENT = `select set_config(name, $1, false)
  from pg_settings where name = 'idle_session_timeout'`;

/**
 * Advisory locks, on a connection of their own. PostgreSQL frees them when that ends, so another
 * server takes over from one that has died or is frozen.
 */
export function createLeases(
  connect: () => Promise<PoolClient>,
  leaseMs = LEASE_MS,
): Leases & { close(): Promise<void> } {
  let session: Promise<{ client: PoolClient; held: Set<string> }> | undefined;
  let renewing: NodeJS.Timeout | undefined;

  async function close(): Promise<void> {
    const ended = session;
    clearInterval(renewing);
    session = undefined;
    (await ended?.catch(() => undefined))?.client.release(true);
  }

  // One connection takes one query at a time.
  const inTurn = pLimit(1);
  const ask: typeof askNow = (work) => inTurn(() => askNow(work));

  async function askNow<T>(
    work: (client: PoolClient, held: Set<string>) => Promise<T>,
  ): Promise<T | false> {
    const isNew = !session;
    session ??= connect().then((client) => ({ client, held: new Set() }));
    if (isNew) renewing = setInterval(renew, leaseMs / RENEWALS_PER_LEASE).unref();

    const timer = setTimeout(close, PATIENCE_MS);
    try {
      const { client, held } = await session;
      if (isNew) await client.query(END_WHEN_SILENT, [`${leaseMs}`]);
      return await work(client, held);
    } catch {
      // The locks went with the connection. The caller's next query reports the fault.
      await close();
      return false;
    } finally {
      clearTimeout(timer);
    }
  }

  /** One that waited for its turn must not open a connection after `close`. */
  function renew(): void {
    void inTurn(() => session && askNow((client) => client.query('select 1')));
  }

  return {
    take: (name) =>
      ask(async (client, held) => {
        // A lock that is taken twice must be freed twice, so a holder only checks its connection.
        const { rows } = await (held.has(name)
          ? client.query('select true as taken')
          : client.query('select pg_try_advisory_lock(hashtextextended($1, 0)) as taken', [name]));
        if (rows[0].taken) held.add(name);
        return held.has(name);
      }),

    release: (name) =>
      ask(async (client, held) => {
        if (held.delete(name))
          await client.query('select pg_advisory_unlock(hashtextextended($1, 0))', [name]);
        return true;
      }),
    close,
  };
}
