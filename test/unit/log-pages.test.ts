import { type Hex, numberToHex, pad, zeroAddress } from 'viem';
import { expect, onTestFinished, test } from 'vitest';
import { readPages } from '../../src/main/chains/evm/log-pages.ts';
import { rpcOver } from '../../src/main/chains/evm/node.ts';
import { createPool } from '../../src/main/chains/evm/node-pool.ts';
import { createNodeCache } from '../../src/main/chains/node-cache.ts';
import { RawReply, rpcError, rpcResult, startProxy } from '../support/proxy.ts';

const LAST = 400;
const topics = Array.from({ length: 8 }, (_, index) => pad(numberToHex(index)));
const QUERY = { address: [zeroAddress], topics: [topics as Hex[]] };

/** One log in every seventh block, and eight in block 3. */
const LOGS = [
  ...topics.map((topic) => ({ block: 3, topic })),
  ...Array.from({ length: 57 }, (_, index) => ({ block: 7 * (index + 1), topic: topics[0]! })),
].map((log) => ({ ...log, blockNumber: numberToHex(log.block) }));

type Asked = { request: any; from: number; to: number; found: unknown[] };

async function nodeThat(object: (asked: Asked) => unknown, head = LAST) {
  const node = await startProxy('http://127.0.0.1', (request) => {
    if (request.method !== 'eth_getLogs') {
      return rpcResult(request, { number: numberToHex(head), timestamp: '0x1' });
    }
    const [filter] = request.params;
    const [from, to] = [Number(filter.fromBlock), Number(filter.toBlock)];
    const found = LOGS.filter(
      ({ block, topic }) =>
        block >= from && block <= Math.min(to, head) && filter.topics[0].includes(topic),
    );
    return object({ request, from, to, found }) || rpcResult(request, found);
  });
  onTestFinished(node.close);
  return node;
}

const read = (...nodes: { url: string }[]) => readTo(LAST, ...nodes);

async function readTo(last: number, ...nodes: { url: string }[]) {
  return (await readPages(sourceOf(nodes), QUERY, [[1, last]])).logs;
}

function sourceOf(urls: { url: string }[], cache = createNodeCache()) {
  const nodes = createPool({ rpc: urls.map(({ url }) => url) }, cache);
  return { rpc: rpcOver(nodes, 'base'), nodes, final: { number: LAST } };
}

test.each([
  [-32602, 'range 400 exceeds limit of 50'],
  [-32603, 'eth_getLogs range is too large, max is 1k blocks'],
  [-32600, 'block range is too wide'],
  [35, 'ranges over 10000 blocks are not supported on freetier'],
  [-32602, 'invalid params'],
])('a cap on the range loses no log: %i, %s', async (code, words) => {
  const node = await nodeThat(
    ({ request, from, to }) => to - from >= 50 && rpcError(request, words, code),
  );

  expect(await read(node)).toEqual(LOGS);
  expect(node.requests.length).toBeLessThan(25);
});

test.each([
  [-32005, () => 'query returned more than 10000 results'],
  // reth has suggested the very range that it refused.
  [
    -32602,
    ({ from, to }: Asked) => `query exceeds max results 20000, retry with the range ${from}-${to}`,
  ],
])('a cap on results loses no log, though one block is over it: %i', async (code, words) => {
  const node = await nodeThat(
    (asked) => asked.found.length > 5 && rpcError(asked.request, words(asked), code),
  );

  expect(await read(node)).toEqual(LOGS);
  expect(node.requests.length).toBeLessThan(70);
});

const httpError = (status: number, body: unknown) =>
  new RawReply({ status, type: 'application/json', body: JSON.stringify(body) });

test.each<[string, (asked: Asked) => unknown]>([
  ['HTTP 413', () => httpError(413, 'too large')],
  ['HTTP 400', ({ request }) => httpError(400, rpcError(request, 'up to a 2K block range'))],
  ["a gateway's time-out", () => httpError(504, 'upstream timed out')],
  ['an error with no message', () => ({ error: 'too wide' })],
  ['a reply cut off at 10,000', ({ request }) => rpcResult(request, Array(10_000).fill(0))],
])('a wide query is narrowed after %s', async (_, object) => {
  const node = await nodeThat((asked) => asked.to - asked.from > 2_500 && object(asked), 8_000);
  expect(await readTo(8_000, { url: `${node.url}/a-key-of-some-length` })).toEqual(LOGS);
});

test('no error, null or lagging node passes for an empty result', async () => {
  const [refusing, limiting, blank, lagging, cut, sound] = await Promise.all([
    nodeThat(({ request }) => rpcError(request, 'logs are pruned')),
    nodeThat(({ request }) => rpcError(request, 'daily request count exceeded', -32005)),
    nodeThat(({ request }) => rpcResult(request, null)),
    nodeThat(() => false, 100),
    nodeThat(({ request }) => rpcResult(request, Array(10_000).fill(0))),
    nodeThat(() => false),
  ]);

  await Promise.all([
    expect(read(refusing)).rejects.toThrow(/logs are pruned/),
    expect(read(limiting)).rejects.toThrow(/limits requests/),
    expect(read(blank)).rejects.toThrow(/could not be read/),
    expect(read(cut)).rejects.toThrow(/cut off the logs of block 1/),
    expect(read(lagging)).rejects.toThrow(/is behind/),
  ]);
  // Narrowing would only spend more of the allowance.
  expect(new Set(limiting.requests.slice(1).map(({ params }) => params[0].toBlock)).size).toBe(1);
  expect(await read(refusing, limiting, blank, lagging, sound)).toEqual(LOGS);
});

test("a node's cap is found once, and the next process starts with it", async () => {
  const node = await nodeThat(
    ({ request, from, to }) => to - from >= 80 && rpcError(request, 'invalid params'),
  );
  const cache = createNodeCache();
  const scan = () => readPages(sourceOf([node], cache), QUERY, [[1, LAST]]);
  await scan();

  node.requests.length = 0;
  expect((await scan()).logs).toEqual(LOGS);
  expect(node.requests.filter(({ method }) => method === 'eth_getLogs')).toHaveLength(LAST / 80);
});

test('a scan that fails goes on from its last page, and one that ends is read afresh', async () => {
  let lastServed = 300;
  const node = await nodeThat(({ request, from, to }) => {
    if (to - from >= 50) return rpcError(request, 'block range is too wide');
    return to > lastServed && rpcError(request, 'pruned');
  });
  const cache = createNodeCache();
  const firstAsked = async (): Promise<number> => {
    node.requests.length = 0;
    expect((await readPages(sourceOf([node], cache), QUERY, [[1, LAST]])).logs).toEqual(LOGS);
    return Number(node.requests.find(({ method }) => method === 'eth_getLogs').params[0].fromBlock);
  };

  await expect(firstAsked()).rejects.toThrow(/pruned/);
  lastServed = LAST;
  expect([await firstAsked(), await firstAsked()]).toEqual([301, 1]);
});

test.each([
  ['one passing error', 1, 'request failed, please retry'],
  ['a replica that lags for a while', 7, 'block range extends beyond current head block'],
])('%s teaches no cap', async (_, times, words) => {
  let left = times;
  const node = await nodeThat(({ request }) => left-- > 0 && rpcError(request, words));
  const cache = createNodeCache();
  await readPages(sourceOf([node], cache), QUERY, [[1, 30]]).catch(() => {});

  node.requests.length = 0;
  expect((await readPages(sourceOf([node], cache), QUERY, [[1, LAST]])).logs).toEqual(LOGS);
  expect(node.requests.filter(({ method }) => method === 'eth_getLogs')).toHaveLength(1);
});
