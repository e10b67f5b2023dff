// Compares today's answers with those of a release, which are stored under test/releases.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { createORPCClient } from '@orpc/client';
import { RPCLink } from '@orpc/client/fetch';
import { expect, onTestFinished } from 'vitest';
import { LOCAL_USER } from '../../src/main/access/local.ts';
import type { Api } from '../../src/main/api/client.ts';
import { serveDesk } from '../../src/main/hosts/browser/server.ts';
import { contextOf, createHome } from '../../src/main/hosts/home.ts';
import { runInProcess } from './command.ts';

export const RELEASE = join(import.meta.dirname, '../releases/0.1.0');

/** Results that the release had wrong. Each may differ in just this way. */
const CORRECTED = [
  // A refund to another address was booked as back in the account. It is now `redirected`.
  /\/returned(\/\d+)?: "112\.?056028n?" is now "0(n|\.00)?"$/,
];

/** Lists of what the product offers. A new entry may follow the old ones, which keep their places. */
const GROWING = /^\/settings\.[^/]*\/rails$/;

/** Fails if `actual` lacks or changes anything in the stored file. It may have more fields. */
export function expectKept(name: string, actual: unknown): void {
  const path = join(RELEASE, name);
  const zipped = name.endsWith('.gz');
  const text = JSON.stringify(actual, (_, value) =>
    typeof value === 'bigint' ? `${value}n` : value,
  );

  // A stored file is never overwritten: what a release promised cannot be recorded anew.
  if (process.env.WAYBILL_RECORD_RELEASE && !existsSync(path)) {
    writeFileSync(path, zipped ? gzipSync(text) : text);
  }
  const stored = zipped ? gunzipSync(readFileSync(path)) : readFileSync(path);
  const lost = losses(JSON.parse(`${stored}`), JSON.parse(text));
  expect(lost.filter((loss) => !CORRECTED.some((known) => known.test(loss)))).toEqual([]);
}

/** Each place where `actual` differs from `stored`, other than by an added field. */
export function losses(stored: any, actual: any, path = ''): string[] {
  if (stored === actual) return [];

  const hasGrown = GROWING.test(path) && actual?.length > stored?.length;
  const comparable =
    typeOf(stored) === typeOf(actual) &&
    (typeOf(stored) === 'object' ||
      (Array.isArray(stored) && (stored.length === actual.length || hasGrown)));
  if (!comparable) return [`${path}: ${brief(stored)} is now ${brief(actual)}`];

  return Object.keys(stored).flatMap((key) => losses(stored[key], actual[key], `${path}/${key}`));
}

/** Each field's path, and its types. A list's items share one path. Null says only that it is there. */
export function shapeOf(value: any, path = '', shape: Shape = {}): Shape {
  const type = typeOf(value);
  if (type === 'undefined') return shape;

  shape[path] = { ...shape[path], ...(type === 'null' ? {} : { [type]: true }) };
  if (type === 'array') for (const item of value) shapeOf(item, `${path}[]`, shape);
  if (type === 'object') for (const key in value) shapeOf(value[key], `${path}.${key}`, shape);
  return shape;
}

type Shape = Record<string, Record<string, true>>;

function typeOf(value: unknown): string {
  return value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
}

function brief(value: unknown): string {
  return Array.isArray(value)
    ? `a list of ${value.length}`
    : (JSON.stringify(value)?.slice(0, 200) ?? 'missing');
}

/** Runs a command with `--json --yes`. */
export async function runCommand(folder: string, args: string[]) {
  const { status, json } = await runInProcess(folder, '--json', '--yes', ...args);
  return { status: status!, json };
}

/** The home's /rpc routes, over HTTP. No worker runs, so nothing changes between two calls. */
export async function serveRoutes(folder: string): Promise<Api> {
  const home = createHome(folder, { say() {}, progress() {} });
  const server = await serveDesk(contextOf(home, LOCAL_USER), 0);
  onTestFinished(async () => {
    server.close();
    await home.close();
  });
  return clientOf(server.url);
}

export function clientOf(link: string): Api {
  const { origin, searchParams } = new URL(link);
  const headers = { authorization: `Bearer ${searchParams.get('key')}` };
  return createORPCClient(new RPCLink({ url: `${origin}/rpc`, headers }));
}

export function callRoute(api: Api, route: string, input?: unknown): Promise<any> {
  return route.split('.').reduce((branch: any, name) => branch[name], api)(input);
}
