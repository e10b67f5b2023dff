import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { askerOf } from '../../src/main/chains/evm/node-reply.ts';
import { TIMED_OUT } from '../../src/main/chains/failover.ts';
import { fetchText } from '../../src/main/chains/fetch-text.ts';

const ANSWER = '{"jsonrpc":"2.0","id":1,"result":"0x1"}';
const CHAIN_ID = { method: 'eth_chainId' };
const ANSWERED = { kind: 'answered', result: '0x1' };
const FAILED = { kind: 'silent', reason: 'the connection failed' };

const never = new AbortController().signal;

async function serve(listener: RequestListener): Promise<string> {
  const server = createServer(listener);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

const serveGzip = (body: Buffer) =>
  serve((_, response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(body));

test('a compressed reply is read, unless it is damaged or unpacks to too much', async () => {
  const whole = gzipSync(ANSWER);
  const bomb = gzipSync(ANSWER.padEnd(10 * 1024 * 1024 + 1));

  expect(await askerOf(await serveGzip(whole))(CHAIN_ID)).toEqual(ANSWERED);
  expect(await askerOf(await serveGzip(whole.subarray(0, -12)))(CHAIN_ID)).toEqual(FAILED);
  expect(await askerOf(await serveGzip(bomb))(CHAIN_ID)).toEqual({
    kind: 'refused',
    reason: 'the request or its reply is too large',
  });
});

test('a reply that stalls after its headers times out', async () => {
  const url = await serve((_, response) => response.write(ANSWER.slice(0, 10)));

  expect(await askerOf(url)(CHAIN_ID, 50)).toEqual(TIMED_OUT);
  expect(await fetchText(url, {}, AbortSignal.timeout(50))).toEqual(TIMED_OUT);
});

test('a redirect takes no key to another host, and only an EVM node is followed there', async () => {
  const keys: unknown[] = [];
  const target = await serve(({ headers }, response) => {
    keys.push(headers.authorization);
    response.end(ANSWER);
  });
  const url = await serve(({ headers }, response) => {
    keys.push(headers.authorization);
    response.writeHead(307, { location: target }).end();
  });

  expect(await fetchText(url, { headers: { authorization: 'a key' } }, never)).toEqual(FAILED);
  expect(await askerOf(url.replace('//', '//me:p%40ss@'))(CHAIN_ID)).toEqual(ANSWERED);
  expect(keys).toEqual(['a key', `Basic ${btoa('me:p@ss')}`, undefined]);
});
