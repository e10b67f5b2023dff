// A real `waybill server` with a home of its own, which comes back after each kill.
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { startCli } from '../../support/cli.ts';
import type { TestDesk } from '../../support/desk.ts';
import { followClock } from './rules.ts';

export type Server = {
  /** Also its `application_name` in PostgreSQL. */
  name: string;
  /** Null while it is down, since its port may then be another program's. */
  url: string | null;
  /** Does nothing if it is running. */
  start(): Promise<void>;
  signal(name: 'SIGKILL' | 'SIGSTOP' | 'SIGCONT'): void;
  stop(): Promise<void>;
};

/** An end that the round did not cause is added to `breaches`. */
export function serverOf(
  desk: TestDesk,
  name: string,
  database: string,
  breaches: string[],
): Server {
  const home = mkdtempSync(join(desk.folder, 'server-'));
  followClock(desk, home);
  const env = { WAYBILL_DATABASE_URL: `${database}?application_name=${name}` };
  let child: ChildProcess | undefined;
  let ended: Promise<void> | undefined;

  const server: Server = {
    name,
    url: null,

    async start() {
      if (server.url) return;
      await ended;

      const started = startCli(home, ['server', '--port', '0', '--json'], env);
      child = started;
      ended = Promise.all([text(started.stderr), once(started, 'exit')]).then(
        ([stderr, [, signal]]) => {
          server.url = null;
          if (signal !== 'SIGKILL') breaches.push(`${name} ended by itself: ${stderr.slice(-900)}`);
        },
      );
      const line = await Promise.race([once(createInterface(started.stdout), 'line'), ended]);
      if (!line) throw new Error(breaches.join('\n'));
      server.url = JSON.parse(line[0]).url;
    },

    signal(signal) {
      if (signal === 'SIGKILL') server.url = null;
      child?.kill(signal);
    },

    async stop() {
      server.signal('SIGKILL');
      await ended;
    },
  };
  onTestFinished(server.stop);
  return server;
}
