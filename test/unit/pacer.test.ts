import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { createNodeCache, type NodeCache } from '../../src/main/chains/node-cache.ts';
import { createPacer } from '../../src/main/chains/pacer.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Gets so many answers from a node that takes 150 ms, and counts its refusals. */
async function ask(
  count: number,
  isLimited: (lastSecond: number, index: number) => boolean,
  cache: NodeCache,
  ceiling?: number,
) {
  const pace = createPacer('http://127.0.0.1', cache, ceiling);
  const served: number[] = [];
  let [sent, refused] = [0, 0];

  async function send(): Promise<{ kind: string }> {
    const now = performance.now();
    const limited = isLimited(served.filter((at) => at > now - 1_000).length, sent++);
    if (limited) refused++;
    else served.push(now);

    await new Promise((resolve) => setTimeout(resolve, 150));
    return { kind: limited ? 'limited' : 'answered' };
  }
  async function insist(): Promise<void> {
    while ((await pace(send)).kind === 'limited');
  }

  const start = performance.now();
  const all = Promise.all(Array.from({ length: count }, insist));
  await vi.runAllTimersAsync();
  await all;
  return { refused, seconds: (performance.now() - start) / 1000 };
}

test.each([3, 10, 25])('a limit of %i a second is learned, and then kept to', async (limit) => {
  const { refused, seconds } = await ask(500, (recent) => recent >= limit, createNodeCache());

  expect(refused).toBeLessThan(25);
  expect(500 / seconds).toBeGreaterThan(0.6 * limit);
});

test('the next process starts at the rate that the last one learned', async () => {
  const cache = createNodeCache();
  const limited = (recent: number): boolean => recent >= 10;

  expect((await ask(25, limited, cache)).refused).toBeGreaterThan(0);
  expect((await ask(25, limited, cache)).refused).toBe(0);
});

test('a configured limit is never hit', async () => {
  expect((await ask(100, (recent) => recent >= 2, createNodeCache(), 2)).refused).toBe(0);
});

test('a stray refusal slows nothing', async () => {
  const sound = await ask(500, () => false, createNodeCache());
  const hiccups = await ask(500, (_, index) => index % 100 === 50, createNodeCache());

  expect(hiccups.seconds).toBeLessThan(1.05 * sound.seconds);
});
