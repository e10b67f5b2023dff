import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { createServices } from '../../src/main/rails/kit/service.ts';

const QUESTION = { path: '/price', schema: z.object({ price: z.number() }) };

/** Answers each request with the next of `answers`, and then with a price. */
async function serviceThat(...answers: ((response: ServerResponse) => void)[]) {
  const times: number[] = [];
  const server = createServer((_, response) => {
    (answers[times.push(Date.now()) - 1] ?? (() => response.end('{"price":1}')))(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());

  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { times, endpoint: { title: 'It', url, key: 'the-key' }, services: createServices() };
}

const failing = (response: ServerResponse) => response.writeHead(502).end('<html>');
const limiting = (seconds: number) => (response: ServerResponse) =>
  response.writeHead(429, { 'retry-after': `${seconds}` }).end();

test('an error page, a cut-off body and a Retry-After are each waited out', async () => {
  const { services, endpoint, times } = await serviceThat(
    failing,
    (response) => response.end('{"pri'),
    limiting(1),
  );

  expect(await services.ask(endpoint, QUESTION)).toEqual({ value: { price: 1 } });
  expect(times[3]! - times[2]!).toBeGreaterThanOrEqual(1_000);
});

test('a service that wants a long rest is not asked again meanwhile', async () => {
  const { services, endpoint, times } = await serviceThat(limiting(600));

  for (const _ of ['first', 'second'])
    await expect(services.ask(endpoint, QUESTION)).rejects.toThrow(/left alone for \d+ s/);
  expect(times).toHaveLength(1);
});

test('a service that is down is spared the rest of a long batch, and is asked again later', async () => {
  const { services, endpoint, times } = await serviceThat(...Array(8).fill(failing));

  while (times.length < 8)
    await expect(services.ask(endpoint, QUESTION)).rejects.toThrow(/HTTP 502/);
  await Promise.allSettled(Array.from({ length: 50 }, () => services.ask(endpoint, QUESTION)));
  expect(times).toHaveLength(8);

  await expect
    .poll(() => services.ask(endpoint, QUESTION).catch(() => null))
    .toEqual({ value: { price: 1 } });
});

test("a minute's allowance is never exceeded", async () => {
  const { services, endpoint, times } = await serviceThat();
  const question = { ...QUESTION, limit: { of: 'quotes', perMinute: 3 } };
  const giveUp = new AbortController();

  const asked = [1, 2, 3, 4].map(() => services.until(giveUp.signal).ask(endpoint, question));
  await Promise.all(asked.slice(0, 3));
  giveUp.abort();

  await expect(asked[3]).rejects.toThrow(/took too long/);
  expect(times).toHaveLength(3);
});

test("a refusal comes in the service's words, without the key that it repeats", async () => {
  const { services, endpoint } = await serviceThat((response) =>
    response.writeHead(401).end('{"message":"Bad key the-key"}'),
  );

  expect(await services.ask(endpoint, QUESTION)).toMatchObject({
    error: '"Bad key …"',
    status: 401,
  });
});
