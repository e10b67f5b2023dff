import { ConstantBackoff } from 'cockatiel';
import { expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { rpcOver } from '../../src/main/chains/evm/node.ts';
import { createPool } from '../../src/main/chains/evm/node-pool.ts';
import { type AskOptions, createFailover, type Reply } from '../../src/main/chains/failover.ts';
import { askUntil } from '../../src/main/rails/tac/endpoints.ts';
import { type Meddler, RawReply, rpcError, rpcResult, startProxy } from '../support/proxy.ts';

const COOLDOWN_MS = 30_000;

/**
 * Providers a, b, c… that give the replies of their script in turn, and then repeat the last.
 * `ok` and `empty` are answers, of which only `ok` is enough. Other words are kinds of failure.
 */
function providersThat(scripts: string[]) {
  const providers = scripts.map((script, at) => ({ name: 'abc'[at], replies: script.split(' ') }));
  const failover = createFailover(providers, COOLDOWN_MS);

  /** Who was asked, and the replies of the last round. */
  return async (options: Partial<AskOptions<string>> = {}): Promise<string> => {
    let asked = '';
    const { answers, failures } = await failover.ask(
      async ({ name, replies }) => {
        asked += name;
        const word = replies.length > 1 ? replies.shift() : replies[0];
        if (word === 'throws') throw new Error(`thrown after ${asked}`);

        const isAnswer = word === 'ok' || word === 'empty';
        return { kind: isAnswer ? 'answered' : word, result: word, reason: '' } as Reply<string>;
      },
      { retries: 2, enough: (some) => some.includes('ok'), ...options },
    );
    return `${asked}: ${[...failures.map(({ kind }) => kind), ...answers].join(' ')}`;
  };
}

test.each([
  [['ok', 'ok'], 'a: ok'],
  [['silent', 'limited', 'ok'], 'abc: silent limited ok'],
  [['refused', 'ok'], 'ab: refused ok'],
  [['empty', 'ok', 'ok'], 'ab: empty ok'],
  // These are retried.
  [['silent', 'slow'], 'ababab: silent slow'],
  [['faulted limited ok'], 'aaa: ok'],
  [['foreign', 'silent ok'], 'abab: foreign ok'],
  [['refused', 'lagging ok'], 'abab: refused ok'],
  // These are not.
  [['reverted', 'ok'], 'a: reverted'],
  [['lagging', 'reverted'], 'ab: lagging reverted'],
  [['refused', 'silent ok'], 'ab: refused silent'],
  [['denied ok'], 'a: denied'],
  [['foreign', 'foreign'], 'ab: foreign foreign'],
  [['empty', 'silent ok'], 'ab: silent empty'],
])('providers that reply %j give %s', async (scripts, expected) => {
  expect(await providersThat(scripts)()).toBe(expected);
});

test.each([
  ...['silent', 'slow', 'limited', 'faulted', 'foreign', 'denied'].map((kind) => [kind, 'b: ok']),
  ...['lagging', 'refused', 'empty'].map((kind) => [kind, 'a: ok']),
])('after a provider was %s, the next request gives %s', async (kind, expected) => {
  const ask = providersThat([`${kind} ok`, 'ok']);
  await ask();
  expect(await ask()).toBe(expected);
});

test('a provider that refused what another served is asked later, for that method alone', async () => {
  const ask = providersThat(['refused ok', 'ok ok refused']);

  expect(await ask({ method: 'proof' })).toBe('ab: refused ok');
  expect(await ask({ method: 'proof' })).toBe('b: ok');
  expect(await ask({ method: 'call' })).toBe('a: ok');
  expect(await ask({ method: 'proof' })).toBe('ba: refused ok');
  expect(await ask({ method: 'proof' })).toBe('a: ok');
});

test.each([
  ['refused', COOLDOWN_MS - 1, 'b: refused'],
  ['empty', COOLDOWN_MS - 1, 'b: empty'],
  ['silent', COOLDOWN_MS - 1, 'ba: silent ok'],
  ['refused', COOLDOWN_MS, 'ba: refused ok'],
  ['ok', COOLDOWN_MS, 'b: ok'],
])('when the second is %s, %i ms after the first failed: %s', async (reply, laterMs, expected) => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const ask = providersThat(['silent ok', `ok ${reply}`]);

  await ask();
  vi.advanceTimersByTime(laterMs);
  expect(await ask()).toBe(expected);
});

test.each<[string, Partial<AskOptions<string>>, string]>([
  ['no retries', { retries: 0 }, 'a: slow'],
  ['its caller giving up', { retries: 9, giveUp: (_, { length }) => length === 3 }, 'aaaa: slow'],
  ['a signal', { signal: AbortSignal.abort(), backoff: new ConstantBackoff(1e6) }, 'a: slow'],
])('retrying ends with %s', async (_, options, expected) => {
  expect(await providersThat(['slow'])(options)).toBe(expected);
});

test('what is thrown is neither retried nor sent to another provider', async () => {
  await expect(providersThat(['throws', 'ok'])()).rejects.toThrow(/thrown after a$/);
});

const DOWN = new RawReply({ status: 503, type: 'text/html', body: '' });

async function serverThat(meddle: Meddler) {
  const server = await startProxy('http://127.0.0.1', meddle);
  onTestFinished(server.close);
  return server;
}

test.each<[string, Meddler, number, RegExp]>([
  ['reverts', (call) => rpcError(call, 'execution reverted'), 1, /refused eth_call: execution/],
  ['refuses', (call) => rpcError(call, 'bad key a-key-of-some-length'), 1, /eth_call: bad key …$/],
  ['lags', (call) => rpcError(call, 'header not found'), 7, /refused eth_call: header not found/],
  ['is down', () => DOWN, 7, /^The node of base gave no answer \(HTTP 503\)\.$/],
])('an EVM node that %s is asked as often as may help', async (_, meddle, times, message) => {
  const { url, requests } = await serverThat((call, forward) =>
    call.method === 'eth_chainId' ? rpcResult(call, '0x1') : meddle(call, forward),
  );
  const rpc = rpcOver(createPool({ rpc: [`${url}/a-key-of-some-length`], id: 1 }), 'base', 1);

  await expect(rpc({ method: 'eth_call', params: [{}] })).rejects.toThrow(message);
  expect(requests.map(({ method }) => method)).toEqual([
    'eth_chainId',
    ...Array(times).fill('eth_call'),
  ]);
});

test.each([
  [['7', '8'], [7], [2, 0]],
  [
    ['0', '8'],
    [0, 8],
    [2, 2],
  ],
  [['down', '0'], [0], [1, 2]],
  [['down', 'down'], 'No sequencer of TAC gave an answer (HTTP 503).', [4, 4]],
])('sequencers that say %j, asked twice, give %j', async (replies, expected, times) => {
  const servers = await Promise.all(
    replies.map((reply) =>
      serverThat(() => (reply === 'down' ? DOWN : { response: Number(reply) })),
    ),
  );
  const ask = () =>
    askUntil(
      servers.map(({ url }) => url),
      { paths: ['status'], schema: z.number(), body: {} },
      (answers) => answers.some(Boolean),
    ).catch(({ message }) => message);

  expect([await ask(), await ask()]).toEqual([expected, expected]);
  expect(servers.map(({ requests }) => requests.length)).toEqual(times);
});
