import type { Hex } from 'viem';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { PRACTICE_CHAINS, type PracticeChain } from '../../src/shared/practice-network.ts';
import { addressOf, type Practice, startPractice } from '../support/practice.ts';
import { approve, fundedIn, newAddress, publish } from '../support/practice-intents.ts';

type Asset = [PracticeChain, string];

const treasury = addressOf('treasury');
const BASE_USDC: Asset = ['base', 'USDC'];
const ARBITRUM_USDC: Asset = ['arbitrum', 'USDC'];

let practice: Practice;

beforeAll(async () => {
  practice = await startPractice({ disposable: true });
});
afterAll(() => practice?.stop());

function requestFor(amount: bigint | string, from = BASE_USDC, to = ARBITRUM_USDC) {
  const end = ([chain, symbol]: Asset) => ({
    chainId: PRACTICE_CHAINS[chain].id as number,
    token: practice.token(chain, symbol),
  });

  return {
    type: 'exact-in',
    source: { ...end(from), amount: `${amount}`, funder: treasury },
    destination: { ...end(to), recipient: newAddress() },
    refundRecipient: treasury,
    dappId: 'waybill',
  };
}

async function post(body: unknown, path = '/v4/quotes', headers = {}): Promise<any> {
  const url = `${practice.config.rails.eco!.api}${path}`;
  const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify(body) });
  return response.json();
}

async function statusOf(hash: Hex): Promise<any> {
  const url = `${practice.config.rails.eco!.api}/v1/intents/status?intentHash=${hash}`;
  const { results } = await (await fetch(url)).json();
  return results[0];
}

test.each<[Asset, Asset, bigint, bigint]>([
  [BASE_USDC, ARBITRUM_USDC, 100_000_000n, 99_941_269n],
  [BASE_USDC, ['ethereum', 'USDT'], 58_732n, 1n],
  [ARBITRUM_USDC, ['ethereum', 'DAI'], 2_000_000n, 1_941_269n * 10n ** 12n],
  [['ethereum', 'USDT'], BASE_USDC, 5_000_000n, 4_941_269n],
  [['ethereum', 'DAI'], BASE_USDC, 10n ** 18n + 999n, 941_269n],
])('whoever signs a quote from %j to %j delivers what it says', async (from, to, sent, out) => {
  const request = requestFor(sent, from, to);
  const quote = await post(request);
  const { to: portal, data } = quote.execution.transaction;
  const before = await practice.balance(...from, treasury);

  await approve(practice, ...from, portal, sent);
  const receipt = await practice.sendAs(from[0], 'treasury', { to: portal, data });
  await expect.poll(() => statusOf(quote.intentHash)).toMatchObject({ status: 'settled' });

  expect(quote.destination).toMatchObject({ amountOut: `${out}`, minAmountOut: `${out}` });
  expect(fundedIn(receipt)).toEqual([quote.intentHash]);
  expect(await practice.balance(...to, request.destination.recipient)).toBe(out);
  expect(await practice.balance(...from, treasury)).toBe(before - sent);

  const { txHash } = (await statusOf(quote.intentHash)).destinationTx;
  const fill = await practice.client(to[0]).getTransactionReceipt({ hash: txHash });
  expect(fill.logs.flatMap((log) => log.topics)).toContain(quote.intentHash);
});

test("a payer's deadlines follow the chains' clock, and not this computer's", async () => {
  const timeOn = async (chain: PracticeChain) =>
    Number((await practice.client(chain).getBlock()).timestamp);
  await practice.controls.advance(1_000_000);

  const earliest = { base: await timeOn('base'), arbitrum: await timeOn('arbitrum') };
  const { expiresAt, execution } = await post(requestFor(1_000_000n));
  const { route, reward } = execution.intent;

  expect(expiresAt - 300).toBeGreaterThanOrEqual(earliest.base);
  expect(expiresAt - 300).toBeLessThanOrEqual(await timeOn('base'));
  expect(route.deadline - 300).toBeGreaterThanOrEqual(earliest.arbitrum);
  expect(route.deadline - 300).toBeLessThanOrEqual(await timeOn('arbitrum'));
  expect(reward).toMatchObject({ deadline: route.deadline + 604_800, creator: treasury });
});

test('300 equal payments get 300 different intents', async () => {
  const request = requestFor(1_000_000n);

  const quotes = await Promise.all(Array.from({ length: 300 }, () => post(request)));

  expect(new Set(quotes.map(({ intentHash }) => intentHash)).size).toBe(300);
});

test('a payer needs a key for the first route, as at Eco', async () => {
  const request = requestFor(1_000_000n);

  expect(await post(request, '/v1/quotes')).toMatchObject({ status: 403, title: 'Forbidden' });
  expect(await post(request, '/v1/quotes', { 'x-api-key': 'any' })).toMatchObject({
    destination: { amountOut: '941269' },
  });
});

test('a payer who asks for what cannot be carried is told why', async () => {
  const good = requestFor(1_000_000n);
  const refusals = [
    [{ ...good, type: 'exact-out' }, 400, 'type'],
    [requestFor('1.5'), 400, 'source.amount'],
    [requestFor(0n), 422, '0 base units'],
    [{ ...good, type: 'custom' }, 400, 'destination.calls'],
    [requestFor(1_000_000n, BASE_USDC, BASE_USDC), 422, 'Both ends'],
    [{ ...good, source: { ...good.source, chainId: 8453 } }, 422, 'chain 8453'],
    [{ ...good, destination: { ...good.destination, token: treasury } }, 422, treasury],
  ] as const;

  for (const [request, status, cause] of refusals) {
    expect(await post(request)).toMatchObject({ status, detail: expect.stringContaining(cause) });
  }
  expect(await post(requestFor(58_731n))).toMatchObject({ status: 502, code: 'solver-error' });
});

test('support sees an unfilled intent go from pending to expired to refundable', async () => {
  await practice.controls.setSolver('off');
  const [hash] = await publish(practice, { recipient: newAddress(), amount: 1n });
  expect(await statusOf(hash!)).toMatchObject({ status: 'pending' });

  await practice.controls.advance(9_100);
  expect(await statusOf(hash!)).toMatchObject({ status: 'expired' });

  await practice.controls.advance(604_800);
  expect(await statusOf(hash!)).toMatchObject({ status: 'refundable' });

  expect(await statusOf(`0x${'12'.repeat(32)}`)).toBeUndefined();
});
