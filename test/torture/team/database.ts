// A PostgreSQL of the round's own, which is killed outright and recovers from its log.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { expect, onTestFinished } from 'vitest';
import { psql, startPostgres } from '../../support/postgres.ts';

export type Database = Awaited<ReturnType<typeof startDatabase>>;

const WRITERS = `select pid from pg_stat_activity
  where backend_xid is not null and backend_type = 'client backend'`;

export async function startDatabase() {
  const postgres = await startPostgres({ durable: true });
  const url = postgres.newDatabase();
  let killed: number[] = [];

  expect(psql(url, 'show fsync; show synchronous_commit')).toBe('on\non');
  onTestFinished(async () => {
    await recover();
    postgres.stop();
  });

  /** `first` is a backend that must not get to finish what it is doing. */
  function kill(first?: number): void {
    const [line] = readFileSync(join(postgres.folder, 'postmaster.pid'), 'utf8').split('\n');
    const postmaster = Number(line);

    // Stopped, it starts no backend that the list would lack, and shuts none down in good order.
    process.kill(postmaster, 'SIGSTOP');
    if (first) signal(first, 'SIGKILL');
    const { stdout } = spawnSync('pgrep', ['-P', `${postmaster}`], { encoding: 'utf8' });
    killed = [...(stdout.match(/\d+/g) ?? []).map(Number), postmaster];
    for (const pid of killed) signal(pid, 'SIGKILL');
  }

  async function recover(): Promise<void> {
    if (killed.length === 0) return;

    await expect.poll(() => killed.filter((pid) => signal(pid, 0))).toEqual([]);
    killed = [];
    postgres.start();
  }

  return {
    url,
    kill,
    recover,

    /** By PostgreSQL's own log. */
    recoveries: (): number =>
      readFileSync(join(postgres.folder, 'log'), 'utf8').split('automatic recovery in progress')
        .length - 1,

    /** Gives a backend whose transaction has written and not committed, or none after `withinMs`. */
    async nextWriter(withinMs: number): Promise<number | undefined> {
      const client = new pg.Client(url).on('error', () => {});
      await client.connect();
      try {
        for (const end = Date.now() + withinMs; Date.now() < end; ) {
          const [writer] = (await client.query(WRITERS)).rows;
          if (writer) return writer.pid;
          await client.query('select pg_sleep(0.005)');
        }
        return undefined;
      } finally {
        void client.end();
      }
    },

    /** The `application_name` of whoever holds the lease, or an empty string. */
    holderOf: (lease: string): string =>
      psql(
        url,
        `select application_name from pg_locks join pg_stat_activity using (pid)
          where locktype = 'advisory' and granted
          and (classid::bigint << 32 | objid::bigint) = hashtextextended('${lease}', 0)`,
      ),
  };
}

/** Says whether the process was there. */
function signal(pid: number, name: 'SIGKILL' | 0): boolean {
  try {
    return process.kill(pid, name);
  } catch {
    return false;
  }
}
