import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@playwright/test';
import { LOCAL_USER } from '../../src/main/access/local.ts';
import type { Api } from '../../src/main/api/client.ts';
import { createHome } from '../../src/main/hosts/home.ts';
import { journalPath } from '../../src/main/hosts/home-folder.ts';
import { addUser } from '../../src/main/team/users.ts';
import { runCli, startCli } from '../support/cli.ts';
import { csv, rows } from '../support/files.ts';
import { moveToPostgres, psql, startPostgres } from '../support/postgres.ts';
import { startPractice } from '../support/practice.ts';
import { startProxy } from '../support/proxy.ts';
import { clientOf } from '../support/server.ts';
import { visitorOf } from '../support/sign-in.ts';
import { fillJournal } from './support/fill-journal.ts';
import { screenCalls } from './support/journal-calls.ts';
import { quantile } from './support/stopwatch.ts';

const TRANSFERS = Number(process.env.BENCH_ROWS ?? 1_000_000);
const CLIENTS = 50;
/** Each client makes a call this often, on average, whether or not its last was answered. */
const PAUSE_MS = 2_000;
const RUN_MS = 60_000;

const OPEN_TRANSFERS = 40;
const WATCH_MS = 20_000;

function newFolder(cleanUp: AsyncDisposableStack): string {
  const folder = mkdtempSync(join(tmpdir(), 'waybill-'));
  cleanUp.defer(() => rmSync(folder, { recursive: true }));
  return folder;
}

async function serve(cleanUp: AsyncDisposableStack, home: string): Promise<string> {
  const server = startCli(home, ['server', '--port', '0', '--json']);
  server.stderr.resume();
  cleanUp.defer(async () => void (await (server.kill() && once(server, 'exit'))));
  const [line] = await once(createInterface(server.stdout), 'line');
  return JSON.parse(line).url;
}

test(`${CLIENTS} signed-in clients, and ${TRANSFERS} transfers in PostgreSQL`, async () => {
  test.setTimeout(1_800_000);
  await using cleanUp = new AsyncDisposableStack();
  const postgres = cleanUp.adopt(await startPostgres(), ({ stop }) => stop());
  const folder = newFolder(cleanUp);
  writeFileSync(join(folder, 'config.json'), '{"network": "testnet"}');
  fillJournal(journalPath(folder), TRANSFERS);

  const started = performance.now();
  const databaseUrl = await moveToPostgres(folder, postgres.newDatabase());
  console.log(`The move took ${Math.round((performance.now() - started) / 1000)} s.`);
  // As autovacuum would within minutes.
  psql(databaseUrl, 'vacuum');
  console.log(psql(databaseUrl, 'select pg_size_pretty(pg_database_size(current_database()))'));

  const url = await serve(cleanUp, folder);
  const home = createHome(folder, { say() {}, progress() {}, databaseUrl });
  cleanUp.defer(home.close);
  const { journal, now } = await home.open(LOCAL_USER);
  const team = { db: await home.openTeam(), journal, now };

  const clients: Api[] = [];
  for (let n = 0; n < CLIENTS; n++) {
    const { invitation } = await addUser(team, { name: `User ${n}`, roles: ['viewer'] });
    const visitor = visitorOf(url);
    await visitor.accept(invitation);
    clients.push(clientOf(url, visitor.headers()));
  }

  const stop = new AbortController();
  cleanUp.defer(() => stop.abort());
  for (const api of clients)
    void Array.fromAsync(await api.events(undefined, { signal: stop.signal })).catch(() => {});

  const callsOf = await screenCalls(journal.db, clients[0]!);
  // This compiles the server's code, and is not counted.
  for (const call of Object.values(callsOf(clients[0]!))) await call(0.5);

  const samples: [name: string, ms: number][] = [];
  await Promise.all(
    clients.map(async (api, first) => {
      const calls = Object.entries(callsOf(api));
      const answers = [];
      for (let n = first, end = Date.now() + RUN_MS; Date.now() < end; n++) {
        await sleep(2 * PAUSE_MS * Math.random());
        const [name, call] = calls[n % calls.length]!;
        const asked = performance.now();
        answers.push(
          call(0.97 * Math.random()).then(() => samples.push([name, performance.now() - asked])),
        );
      }
      await Promise.all(answers);
    }),
  );

  const groups = [...Map.groupBy(samples, ([name]) => name), ['All', samples] as const];
  console.table(
    Object.fromEntries(
      groups.map(([name, taken]) => {
        const [median, p95] = [0.5, 0.95].map((share) =>
          Math.round(
            quantile(
              taken.map(([, ms]) => ms),
              share,
            ),
          ),
        );
        return [name, { calls: taken.length, median, p95 }];
      }),
    ),
  );
});

test('requests to nodes from one server, and from two', async () => {
  const table: Record<string, object> = {};

  for (const servers of [1, 2]) {
    await using cleanUp = new AsyncDisposableStack();
    const postgres = cleanUp.adopt(await startPostgres(), ({ stop }) => stop());
    const practice = cleanUp.adopt(await startPractice({ only: ['eco'] }), ({ stop }) => stop());
    await practice.controls.setSolver('off');

    const config = JSON.parse(readFileSync(join(practice.home, 'config.json'), 'utf8'));
    const proxies = [];
    for (const name of ['base', 'arbitrum']) {
      const proxy = cleanUp.adopt(await startProxy(config.chains[name].rpc[0]), ({ close }) =>
        close(),
      );
      config.chains[name].rpc = [proxy.url];
      proxies.push(proxy);
    }

    const folder = newFolder(cleanUp);
    writeFileSync(join(folder, 'config.json'), JSON.stringify(config));
    writeFileSync(join(folder, 'payouts.csv'), csv(rows(OPEN_TRANSFERS)));
    await moveToPostgres(folder, postgres.newDatabase());
    expect((await runCli(folder, 'pay', join(folder, 'payouts.csv'), '--yes')).status).toBe(0);

    await Promise.all(Array.from({ length: servers }, () => serve(cleanUp, folder)));
    for (const proxy of proxies) proxy.requests.length = 0;
    await sleep(WATCH_MS);
    const requests = proxies.flatMap((proxy) => proxy.requests).length;
    expect(requests, 'a server tracks the transfers').toBeGreaterThan(0);
    table[`${servers} server(s)`] = { requests };
  }
  console.table(table);
});
