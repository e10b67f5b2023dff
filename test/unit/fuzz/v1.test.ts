import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { logPosition } from '../../../src/main/journal/queries/log.ts';
import { startTestServer, type TestServer } from '../../support/server.ts';
import { type Answer, systemOf } from '../../support/v1.ts';
import { anyText, damagedJson, damagedText } from './damage.ts';
import { expectSentence, fuzz } from './run.ts';

const address = (byte: string): string => `0x${byte.repeat(20)}`;
const ROW = { recipient: address('22'), amount: '12.5', token: 'USDC', chain: 'base' };
const REQUESTS = [
  { transfers: [{ ...ROW, reference: 'A-1', memo: 'March' }], name: 'Run', total: '12.5' },
  { transfers: [{ ...ROW, actions: [{ do: 'lend', amount: 'all' }], pay_date: '2099-01-01' }] },
  { transfers: [{ ...ROW, also: [{ token: 'ETH', amount: '1' }], rail: 'direct' }] },
  {
    transfers: [{ ...ROW, amount: undefined, invoice_amount: '10', invoice_currency: 'EUR' }],
    rates: { EUR: '1.085' },
  },
].map((request): object => JSON.parse(JSON.stringify(request)));

const folder = mkdtempSync(join(tmpdir(), 'waybill-'));
// The home has no account, so a request that is read whole stops short of this node and the rails.
const node = createServer((_, response) => response.writeHead(401).end());
let server: TestServer;
let system: ReturnType<typeof systemOf>;

beforeAll(async () => {
  await once(node.listen(0, '127.0.0.1'), 'listening');
  const rpc = [`http://127.0.0.1:${(node.address() as AddressInfo).port}`];
  const base = { id: 7310002, rpc, tokens: { USDC: { address: address('33'), decimals: 6 } } };
  const config = { network: 'testnet', chains: { base } };
  writeFileSync(join(folder, 'config.json'), JSON.stringify(config));

  server = await startTestServer({ folder });
  system = systemOf(server.direct, (await server.addUser('erp', 'operator')).token);
});

afterAll(async () => {
  await server.close();
  node.close();
  rmSync(folder, { recursive: true });
});

function expectNamed({ status, json }: Answer): void {
  expect([400, 404, 422], json.message).toContain(status);
  expect(json.code).toMatch(/^[A-Z_]+$/);
  expectSentence(json.message);
}

test('a damaged request is refused by name, and the journal gains nothing', async () => {
  const { db } = (await server.team()).journal;
  const position = await logPosition(db);
  const bodies = fc.oneof(
    ...REQUESTS.map(damagedJson),
    damagedText(JSON.stringify(REQUESTS[0])),
    fc.json(),
  );
  const examples = [2_000, 3_000, 20_000].map((depth) =>
    JSON.stringify(REQUESTS[1]).replace('"all"', '['.repeat(depth) + ']'.repeat(depth)),
  );

  await fuzz(bodies, { runs: 50, reaches: ['400', '422', 'read'], examples }, async (body) => {
    const answer = await system.post(body);
    expectNamed(answer);
    expect(await logPosition(db)).toBe(position);
    return /which account pays/.test(answer.json.message) ? 'read' : `${answer.status}`;
  });
});

test('any query or id gets a page, or is refused by name', async () => {
  const text = fc.oneof(
    anyText.map((each) => encodeURIComponent(each.toWellFormed())),
    fc.constantFrom('%', '%E0%A4', '1', '1000', 'planned'),
  );
  const key = fc.constantFrom('cursor', 'limit', 'status', 'batch', 'limit[]', '__proto__[a]');
  const paths = fc.oneof(
    fc.tuple(key, text).map(([name, value]) => `/transfers?${name}=${value}`),
    fc.tuple(fc.constantFrom('transfers', 'batches'), text).map((each) => `/${each.join('/a')}`),
  );
  const examples = ['/transfers?limit[toString]=1', '/transfers?limit[4294967294]=1'];

  await fuzz(paths, { runs: 40, reaches: ['200', '400', '404'], examples }, async (path) => {
    const answer = await system.get(path);
    if (answer.status === 200) expect(answer.json).toEqual({ transfers: [], next: null });
    else expectNamed(answer);
    return `${answer.status}`;
  });
});
