// PostgreSQL from the machine's own binaries, on loopback, in a folder of its own.
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { chownSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { moveHome } from '../../src/main/hosts/storage/move.ts';
import { databaseAt } from '../../src/main/journal/postgres/connection.ts';
import { reservePort, unreservedPort } from '../../src/main/practice/ports.ts';
import { BIN } from './postgres-programs.ts';

/** Whether `deskForEachTest` keeps its homes in PostgreSQL. */
export const ON_POSTGRES = process.env.WAYBILL_TEST_STORE === 'postgres';

/** `durable` keeps PostgreSQL's own defaults for `fsync` and `synchronous_commit`. */
export async function startPostgres({ durable = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'waybill-pg-'));
  const port = await lastingPort(folder);
  const user = ownerOf(folder);
  const run = (name: string, ...args: string[]) =>
    execFileSync(join(BIN!, name), args, { ...user, cwd: folder, stdio: 'pipe' });
  const control = (...args: string[]) => run('pg_ctl', '-D', folder, '-w', ...args);

  const settings = `-p ${port} -h 127.0.0.1 -k '' ${durable ? '' : '-c fsync=off'} -c max_connections=300`;
  const start = () => void control('-l', join(folder, 'log'), '-o', settings, 'start');
  const crash = () => void control('-m', 'immediate', 'stop');

  run('initdb', '-D', folder, '-U', 'waybill', '-A', 'trust', '-E', 'UTF8', '--no-locale', '-N');
  start();

  const url = `postgres://waybill@127.0.0.1:${port}`;
  return {
    url,
    folder,
    start,
    crash,
    newDatabase: () => newDatabase(url),
    stop() {
      if (existsSync(join(folder, 'postmaster.pid'))) crash();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

/** By default on the server that the tests share. */
export function newDatabase(server = process.env.WAYBILL_TEST_POSTGRES): string {
  // With no URL, psql would try the machine's own PostgreSQL.
  if (!server) throw new Error('No PostgreSQL was started. Put this test in test/integration.');

  const name = `home_${randomUUID().replaceAll('-', '')}`;
  psql(`${server}/postgres`, `create database ${name}`);
  return `${server}/${name}`;
}

export function psql(url: string, statement: string): string {
  const args = ['-XqAt', '-v', 'ON_ERROR_STOP=1', url];
  return execFileSync(join(BIN!, 'psql'), args, { input: statement, encoding: 'utf8' }).trim();
}

/** By home, the database that its commands and desks are given. */
export const databases = new Map<string, string>();

export async function moveToPostgres(folder: string, url = newDatabase()): Promise<string> {
  const database = databaseAt(url);
  await moveHome(folder, database, () => new Date()).finally(() => database.db.destroy());
  databases.set(folder, url);
  return url;
}

/** PostgreSQL refuses to run as root. */
function ownerOf(folder: string): { uid?: number; gid?: number } {
  if (process.getuid?.() !== 0) return {};

  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'])));
  chownSync(folder, uid!, gid!);
  return { uid, gid };
}

/** One that nothing else takes while the server is down. */
function lastingPort(folder: string): Promise<number> {
  const port = unreservedPort();

  return new Promise((resolve) => {
    const server = createServer().on('error', () => resolve(lastingPort(folder)));
    server.listen(port, '127.0.0.1', () => {
      reservePort(port, folder);
      server.close(() => resolve(port));
    });
  });
}
